// A layout ties fields to their place in a device's bytes. Decoding, encoding and merging all follow from it.
import {
  flag,
  group,
  list,
  type ChoiceField,
  type Field,
  type Fields,
  type GroupField,
  type Traits,
} from '../../catalogue/fields';
import { mapValues, own, times, type Json, type JsonObject, type Path } from '../../catalogue/json';
import { verbatim, type Text } from '../../catalogue/text';

export interface Span {
  readonly start: number;
  readonly length: number;
}

export const bytesAt = (image: Buffer, { start, length }: Span): Buffer => image.subarray(start, start + length);

/** Where a number is kept. */
export interface Slot extends Span {
  get(image: Buffer): number;
  set(image: Buffer, value: number): void;
}

/** Values that are each in range, but make no sense together. */
export interface Conflict {
  readonly values: readonly (readonly [Path, Json])[];
  readonly text: Text;
}

export interface Cell<F extends Field = Field> {
  readonly field: F;
  /** Each is written whole or not at all. */
  readonly spans: readonly Span[];
  /** Of a record by name, or of an array by index. */
  readonly parts?: Cells;
  read(image: Buffer): Json;
  /** Takes a validated value, or the changed part of a record or array, and touches nothing else. */
  write(image: Buffer, value: Json): void;
  readonly conflicts?: (image: Buffer) => Conflict[];
}
export type Cells = Readonly<Record<string, Cell>>;

export interface Layout extends Cell<GroupField> {
  read(image: Buffer): JsonObject;
}

const slot =
  (length: number, type: 'UInt8' | 'Int8' | 'UInt16LE' | 'UInt16BE' | 'UInt32LE') =>
  (start: number): Slot => ({
    start,
    length,
    get: (image) => image[`read${type}`](start),
    set: (image, value) => image[`write${type}`](value, start),
  });
export const u8 = slot(1, 'UInt8');
export const i8 = slot(1, 'Int8');
export const u16le = slot(2, 'UInt16LE');
export const u16be = slot(2, 'UInt16BE');
export const u32le = slot(4, 'UInt32LE');

/** The shortest decimal that gives the same 32 bits. */
function shortestFloat(value: number): number {
  const fits = times(9, (index) => Number(value.toPrecision(index + 1))).find((short) => Math.fround(short) === value);
  return (fits ?? value) + 0;
}

export const f32le = (start: number): Slot => ({
  start,
  length: 4,
  get: (image) => shortestFloat(image.readFloatLE(start)),
  // No number is what erased memory holds.
  set: (image, value) => (Number.isNaN(value) ? image.fill(0xff, start, start + 4) : image.writeFloatLE(value, start)),
});

export function bitsOf(whole: Slot, shift: number, width: number): Slot {
  const mask = (2 ** width - 1) << shift;
  return {
    ...whole,
    get: (image) => (whole.get(image) & mask) >> shift,
    set: (image, value) => whole.set(image, (whole.get(image) & ~mask) | (value << shift)),
  };
}

/** The device keeps the value multiplied by `factor`. */
export const scaled = (raw: Slot, factor: number): Slot => ({
  ...raw,
  get: (image) => raw.get(image) / factor,
  set: (image, value) => raw.set(image, Math.round(value * factor)),
});

export const numeric = (at: Slot, field: Field): Cell => ({
  field,
  spans: [at],
  read(image) {
    const value = at.get(image);
    return Number.isFinite(value) ? value : null;
  },
  write: (image, value) => at.set(image, (value as number | null) ?? NaN),
});

export function bit(at: Slot, index: number, label: Text, traits?: Traits, activeAt: 0 | 1 = 1): Cell {
  const one = bitsOf(at, index, 1);
  return {
    field: flag(label, traits),
    spans: [at],
    read: (image) => one.get(image) === activeAt,
    write: (image, value) => one.set(image, value ? activeAt : 1 - activeAt),
  };
}

/** A code that the manual lacks stays visible as `unknown-<decimal>`. */
export const nameOfCode = <V>(codes: Readonly<Record<number, V>>, code: number): V | string =>
  codes[code] ?? `unknown-${code}`;

export const coded = (at: Slot, field: ChoiceField, codes: Readonly<Record<number, string | number>>): Cell => ({
  field,
  spans: [at],
  read: (image) => nameOfCode(codes, at.get(image)),
  write: (image, value) => at.set(image, Number(Object.entries(codes).find(([, name]) => name === value)?.[0])),
});

export const derived = (field: Field, spans: readonly Span[], read: (image: Buffer) => Json): Cell => ({
  field: { ...field, readOnly: true },
  spans,
  read,
  write() {
    throw new Error('a read-only field reached a write');
  },
});

export const readOnly = (cell: Cell): Cell => derived(cell.field, cell.spans, (image) => cell.read(image));

function writeParts(image: Buffer, parts: Json, cellFor: (key: string) => Cell | undefined): void {
  for (const [key, part] of Object.entries(parts as JsonObject)) cellFor(key)?.write(image, part ?? null);
}

export const fieldsOf = (cells: Cells): Fields => mapValues(cells, (cell) => cell.field);

/** Every reply passes here, and `mapValues` is slower: it must be safe for a key like `__proto__`. */
function readParts(image: Buffer, cells: Cells): JsonObject {
  const values: Record<string, Json | undefined> = {};
  for (const name in cells) values[name] = cells[name]?.read(image);
  return values;
}

export const record = (cells: Cells, label = verbatim(''), traits?: Traits): Layout => ({
  field: group(label, fieldsOf(cells), traits),
  spans: Object.values(cells).flatMap((cell) => cell.spans),
  parts: cells,
  read: (image) => readParts(image, cells),
  write: (image, parts) => writeParts(image, parts, (key) => own(cells, key)),
  conflicts: (image) =>
    Object.entries(cells).flatMap(([name, cell]) =>
      (cell.conflicts?.(image) ?? []).map(({ values, text }) => ({
        values: values.map(([path, value]) => [[name, ...path], value] as const),
        text,
      })),
    ),
});

export function array(
  label: Text,
  length: number,
  item: (index: number) => Cell,
  traits?: Traits & { firstNumber?: number },
): Cell {
  const cells = times(length, item);
  return {
    field: list(label, item(0).field, { ...traits, length }),
    spans: cells.flatMap((cell) => cell.spans),
    parts: Object.fromEntries(cells.entries()),
    read: (image) => cells.map((cell) => cell.read(image)),
    write: (image, parts) => writeParts(image, parts, (key) => cells[Number(key)]),
  };
}

export const cellAt = (root: Cell, path: Path): Cell | undefined =>
  path.reduce<Cell | undefined>((cell, key) => cell?.parts && own(cell.parts, key), root);

/** The indexes of the bits that are 1. */
export const setBits = (mask: number, width: number): number[] =>
  times(width, (index) => index).filter((index) => (mask >> index) & 1);

/** Cuts a span into pieces that each fit a frame. */
export const chunks = ({ start, length }: Span, size: number): Span[] =>
  times(Math.ceil(length / size), (index) => ({
    start: start + index * size,
    length: Math.min(size, length - index * size),
  }));
