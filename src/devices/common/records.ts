// `count` and `onlyNew`, for every journal and archive.
import { flag, group, integer, list, time, type Fields } from '../../catalogue/fields';
import { isList, isObject, type Json, type JsonObject } from '../../catalogue/json';
import { t, type Text } from '../../catalogue/text';
import { operation, TOPICS, type Call, type Operation } from './device';

export interface Entry {
  /** What the device stores, so that the record is recognised again. Equal records have equal keys. */
  readonly key: string;
  readonly record: JsonObject & { readonly time: string | null };
}

export interface Archive {
  /** Read only as far as needed. */
  readonly newestFirst: AsyncIterable<Entry> | Iterable<Entry>;
  /** The device says that it has missed records. It keeps saying so until that is cleared. */
  readonly missed?: boolean;
  /** Part of the archive did not arrive. */
  readonly incomplete?: boolean;
  /** Added to the result, once the reading has ended. */
  extras?(): JsonObject;
}

/** The last records delivered, newest first. Records have no numbers, so the place is found again by this run. */
type Position = {
  readonly keys: readonly string[];
  /** The archive held nothing older. */
  readonly fromStart: boolean;
  readonly time: string | null;
  readonly missed: boolean;
};

/** Enough that one damaged record does not lose the place. */
const MIN_KEYS = 3;

const isPosition = (stored: Json | undefined): stored is Position => isObject(stored) && isList(stored.keys);

/** Entries by age, fetched on demand. */
class Cursor {
  readonly entries: Entry[] = [];
  private readonly source: AsyncIterator<Entry> | Iterator<Entry>;

  constructor(
    source: Archive['newestFirst'],
    private readonly call: Call,
  ) {
    this.source = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  async at(age: number): Promise<Entry | undefined> {
    while (this.entries.length <= age) {
      const next = await this.source.next();
      if (next.done) break;
      const count = this.entries.push(next.value);
      if (count > 2 * MIN_KEYS) this.call.progress(t(`${count} records`, `записей: ${count}`));
    }
    return this.entries[age];
  }
}

async function continuesAt(cursor: Cursor, age: number, { keys, fromStart }: Position): Promise<boolean> {
  for (const [index, key] of keys.entries()) {
    const entry = await cursor.at(age + index);
    // The older part of the run may have been overwritten.
    if (entry?.key !== key) return !entry && index > 0;
  }
  return !fromStart || !(await cursor.at(age + keys.length));
}

/** How many records are newer than the position, and whether some between may be gone. */
async function countNew(
  cursor: Cursor,
  position: Position,
  archive: Archive,
): Promise<{ fresh: number; gap: boolean }> {
  for (let age = 0; await cursor.at(age); age++) {
    if (await continuesAt(cursor, age, position)) return { fresh: age, gap: false };
  }
  const { entries } = cursor;
  const survivor = entries.findIndex(({ key }) => position.keys.includes(key));
  if (survivor >= 0) return { fresh: survivor, gap: false };
  const deliveredMs = archive.incomplete ? Date.parse(position.time ?? '') : NaN;
  const delivered = entries.findIndex(({ record }) => Date.parse(record.time ?? '') <= deliveredMs);
  if (delivered >= 0) return { fresh: delivered, gap: false };
  return { fresh: entries.length, gap: position.keys.length > 0 && entries.length > 0 };
}

/** The run reaches back past every record of the same moment, since those may be alike. */
async function positionAt(cursor: Cursor, age: number): Promise<Omit<Position, 'missed'>> {
  const newest = (await cursor.at(age))?.record.time ?? null;
  const keys: string[] = [];
  for (let entry = await cursor.at(age); entry; entry = await cursor.at(age + keys.length)) {
    keys.push(entry.key);
    if (keys.length >= MIN_KEYS && entry.record.time !== newest) return { keys, fromStart: false, time: newest };
  }
  return { keys, fromStart: true, time: newest };
}

async function takeNew(call: Call, archive: Archive, cursor: Cursor, count: number): Promise<[Entry[], boolean]> {
  const stored = await call.bookmark.read();
  const position = isPosition(stored) ? stored : { keys: [], fromStart: true, time: null, missed: false };
  const { fresh, gap } = await countNew(cursor, position, archive);
  const newest = Math.max(0, fresh - count);
  const missed = archive.missed ?? false;
  if (fresh > 0 || missed !== position.missed) {
    const next = { ...(fresh > 0 ? await positionAt(cursor, newest) : position), missed };
    call.onDelivered(() => call.bookmark.write(next));
  }
  return [cursor.entries.slice(newest, fresh), gap || (missed && !position.missed)];
}

interface RecordsDeclaration {
  readonly name: string;
  readonly label: Text;
  readonly summary: Text;
  readonly notes?: Text;
  /** Of one record, besides its time. */
  readonly fields: Fields;
  readonly extras?: Fields;
  open(call: Call): Promise<Archive>;
}

export const RECORDS_LOCK = 'records';
export const recordTime = time(t('Time', 'Время'));

export const recordsOperation = (declared: RecordsDeclaration): Operation =>
  operation({
    name: declared.name,
    kind: 'read',
    topic: TOPICS.records,
    label: declared.label,
    summary: declared.summary,
    notes: declared.notes,
    lock: RECORDS_LOCK,
    args: {
      count: integer(t('At most', 'Не более'), {
        min: 1,
        help: t(
          'The newest ones; with onlyNew, the oldest of the new.',
          'Самые новые; при onlyNew — самые старые из новых.',
        ),
      }),
      onlyNew: flag(t('Only new records', 'Только новые записи'), {
        default: false,
        help: t('Those that this node has not yet delivered.', 'Те, которые этот узел ещё не выдавал.'),
      }),
    },
    result: {
      records: list(
        t('Records, oldest first', 'Записи, от старых к новым'),
        group(t('Record', 'Запись'), { time: recordTime, ...declared.fields }),
      ),
      gap: flag(t('Records were lost', 'Есть потерянные записи')),
      ...declared.extras,
    },
    example: { count: 2 },
    async run(call, { count = Infinity, onlyNew }) {
      const archive = await declared.open(call);
      const cursor = new Cursor(archive.newestFirst, call);
      if (!onlyNew) await cursor.at(count - 1);
      const [entries, gap] = onlyNew ? await takeNew(call, archive, cursor, count) : [cursor.entries, archive.missed];
      return { records: entries.map(({ record }) => record).reverse(), ...(gap && { gap }), ...archive.extras?.() };
    },
  });
