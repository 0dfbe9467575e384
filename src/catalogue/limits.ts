/** Input past these is refused before any work is done on it. */
export const MAX_TEXT_BYTES = 1024 * 1024;
export const MAX_NESTING = 16;
export const MAX_ITEMS = 100_000;
