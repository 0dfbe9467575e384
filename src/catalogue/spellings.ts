// Values as people type them and as MQTT, dashboards and CSV deliver them. `undefined` means "not such a value".
import { isDate, isList, isObject } from './json';
import { MAX_TEXT_BYTES } from './limits';

/** A byte-order mark, or the zero beside a first ASCII character, tells UTF-16 from UTF-8. */
function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    // Not every Node build has a big-endian decoder.
    return new TextDecoder('utf-16le').decode(Uint8Array.from(bytes, (_, index) => bytes[index ^ 1] ?? 0));
  }
  const littleEndian = (first === 0xff && second === 0xfe) || (first && second === 0);
  return new TextDecoder(littleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

export function asText(raw: unknown): string | undefined {
  if (typeof raw === 'string') return raw;
  return raw instanceof Uint8Array && raw.length <= MAX_TEXT_BYTES ? decodeText(raw) : undefined;
}

/** A name or keyword, whatever its case and the space around it. */
export const asWord = (raw: unknown): string | undefined => asText(raw)?.trim().toLowerCase();

export function asNumber(raw: unknown, whole = false): number | undefined {
  if (typeof raw === 'number') return Number.isFinite(raw) ? raw : undefined;
  const typed = asText(raw)?.trim().replace('\u2212', '-') ?? '';
  if (/^0x[\da-f]{1,13}$/i.test(typed)) return Number(typed);
  // "1,000" is a thousand to some people, and must not quietly become one.
  if (whole && /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(typed)) return undefined;
  if (!/^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(typed)) return undefined;
  return asNumber(Number(typed.replace(',', '.')));
}

const TRUE_WORDS = ['true', 'on', 'yes', '1', 'да', 'вкл', 'истина'];
const FALSE_WORDS = ['false', 'off', 'no', '0', 'нет', 'выкл', 'ложь'];

export function asBoolean(raw: unknown): boolean | undefined {
  if (typeof raw === 'boolean') return raw;
  const word = asWord(typeof raw === 'number' ? String(raw) : raw) ?? '';
  if (TRUE_WORDS.includes(word)) return true;
  return FALSE_WORDS.includes(word) ? false : undefined;
}

/** The text of an object or array, when the value is one. */
export function asJsonText(raw: unknown): string | undefined {
  let typed = asText(raw);
  // A UTF-16 file that was read as UTF-8 keeps its ASCII, with a zero beside each character.
  if (typed?.includes('\0') && /^[\uFFFD\0\s]*[[{]/.test(typed) && !/[^\0-\x7F]/.test(typed.slice(2))) {
    typed = typed.replace(/^\uFFFD+/, '').replaceAll('\0', '');
  }
  typed = typed?.trim();
  return typed?.startsWith('{') || typed?.startsWith('[') ? typed : undefined;
}

/** Unwraps JSON text. Any other value, broken JSON included, comes back as it is. */
export function asStructure(raw: unknown): unknown {
  const json = asJsonText(raw);
  try {
    return json === undefined ? raw : JSON.parse(json);
  } catch {
    return raw;
  }
}

function hexToBytes(typed: string): number[] | undefined {
  const groups = typed
    .trim()
    .split(/[\s,:;-]+/)
    .map((digits) => digits.replace(/^0x/i, ''));
  if (!groups.every((digits) => /^[\da-f]+$/i.test(digits) && digits.length % 2 === 0)) return undefined;
  return (groups.join('').match(/../g) ?? []).map((pair) => parseInt(pair, 16));
}

export function asBytes(raw: unknown): number[] | undefined {
  if (raw instanceof Uint8Array) return [...raw];
  const value = asStructure(raw);
  if (typeof value === 'string') return hexToBytes(value);
  // What JSON.stringify makes of a Buffer.
  const items = isObject(value) && value.type === 'Buffer' ? value.data : value;
  if (!isList(items)) return undefined;
  const numbers = Array.from(items, (item) => asNumber(item, true) ?? -1);
  return numbers.every((byte) => Number.isInteger(byte) && byte >= 0 && byte <= 0xff) ? numbers : undefined;
}

const DOTTED_TIME = /^(\d{1,2})\.(\d{1,2})\.(\d{4}),?\s+(\d{1,2}):(\d\d)(?::(\d\d))?$/;
const ISO_TIME =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)([.,]\d{1,9})?)?(Z|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?$/i;

/** Epoch milliseconds, or ISO 8601 text that may lack an offset. */
export function asTime(raw: unknown): number | string | undefined {
  if (isDate(raw)) return asNumber(raw.getTime());
  const epochMs = asNumber(raw);
  if (epochMs !== undefined) return epochMs;
  const pad = (digits = '0'): string => digits.padStart(2, '0');
  const iso = (asText(raw)?.trim() ?? '').replace(
    DOTTED_TIME,
    (_, day: string, month: string, year: string, hour: string, minute: string, second?: string) =>
      `${year}-${pad(month)}-${pad(day)}T${pad(hour)}:${minute}:${pad(second)}`,
  );
  const [, year, month, day, hour, minute, second, fraction = '', offset = ''] = ISO_TIME.exec(iso) ?? [];
  if (year === undefined) return undefined;
  const wall = `${year}-${month}-${day}T${hour}:${minute}:${pad(second)}`;
  const asUtc = new Date(`${wall}Z`);
  const exists = !Number.isNaN(asUtc.getTime()) && asUtc.toISOString().startsWith(wall);
  return exists ? wall + fraction.replace(',', '.') + offset.toUpperCase() : undefined;
}
