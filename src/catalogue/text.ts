export const LANGUAGES = ['en', 'ru'] as const;
export type Language = (typeof LANGUAGES)[number];

/** Words for people. Holding both languages in one value lets the compiler see that neither is missing. */
export type Text = Readonly<Record<Language, string>>;

export const t = (en: string, ru: string): Text => ({ en, ru });

/** For symbols and product names that read the same in every language. */
export const verbatim = (text: string): Text => t(text, text);

export function joinTexts(parts: readonly Text[], separator = ' '): Text {
  const join = (language: Language): string => parts.map((part) => part[language]).join(separator);
  return t(join('en'), join('ru'));
}

const MAX_QUOTED_LENGTH = 60;

/** Shortens foreign text and strips its control characters, so it cannot forge a log line. */
export function printable(text: string, maxLength = MAX_QUOTED_LENGTH): string {
  const short = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return short.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\uFFFD');
}

/** Shows a value from a message or a device inside an error text. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value)}"`;
  if (Array.isArray(value) || value instanceof Uint8Array) return '[…]';
  if (typeof value === 'function' || (typeof value === 'object' && value !== null)) return '{…}';
  return printable(String(value));
}

export const hexByte = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, '0');

export const hexBytes = (bytes: Iterable<number>): string => Array.from(bytes, hexByte).join(' ');
