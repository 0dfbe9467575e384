export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}
export type Path = readonly string[];

/** Judged by tag, because objects from a Function node belong to another realm. */
export const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

export const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

export const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '');

/** A property of the object itself, so that a name such as `constructor` finds nothing. */
export const own = <T>(object: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(object, key) ? object[key] : undefined;

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>(
    (value, key) => (typeof value === 'object' && value !== null ? own(value as JsonObject, key) : undefined),
    root,
  );
}

/** A copy of `root` with `value` at `path`. Missing levels become objects. */
export function withValueAt(root: Json | undefined, [key, ...rest]: Path, value: Json): Json {
  if (key === undefined) return value;
  const child = withValueAt(valueAt(root, [key]), rest, value);
  if (isList(root)) return root.map((item, index) => (String(index) === key ? child : item));
  return { ...(isObject(root) ? root : {}), [key]: child };
}

export const sameJson = (a: Json | undefined, b: Json | undefined): boolean => JSON.stringify(a) === JSON.stringify(b);

export const mapValues = <T, U>(
  object: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

/** `[make(0), …, make(length - 1)]` */
export function times<T>(length: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < length; index++) items.push(make(index));
  return items;
}
