// The archive as the controller prints it (1.6): a header with today's date, then rows that hold only their day.
import { DateTime } from 'luxon';
import { PlantroomError } from '../../catalogue/errors';
import { t } from '../../catalogue/text';
import { modulo, unwindRing, type WallTime } from '../common/time';

const HEADER = /^(\d{3})\t(\d{3})\t(\d{3})\t(?:\d{3}\t){5}\r\r\n/;
const ROW = /^\+\d{3}\t\+\d{3}\t\+\d{3}\t(?:[+-]\d{3}\t){6}$/;
export const ROW_BYTES = 46;
export const MAX_ROWS = 1200;
/** Rows are four minutes apart, so these neighbours have few or none missing between them. */
const NEAR_MINUTES = 20;
const MONTH_MINUTES = 31 * 24 * 60;

interface Row {
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly values: readonly number[];
}
export interface DatedRow {
  readonly wall: WallTime;
  readonly values: readonly number[];
}

function parseRow(line: string): Row | undefined {
  if (!ROW.test(line)) return undefined;
  const [day = 0, hour = 0, minute = 0, ...values] = line.split('\t', 9).map((digits) => Number(digits) + 0);
  return day >= 1 && day <= 31 && hour < 24 && minute < 60 ? { day, hour, minute, values } : undefined;
}

const minuteOf = ({ day, hour, minute }: Row): number => (day * 24 + hour) * 60 + minute;
const minutesFrom = (a: Row, b: Row): number => modulo(minuteOf(b) - minuteOf(a), MONTH_MINUTES);

function oldestFirst(rows: Row[]): Row[] {
  const rises = rows.slice(1).filter((row, index) => minutesFrom(rows[index] ?? row, row) < MONTH_MINUTES / 2).length;
  return 2 * rises >= rows.length - 1 ? rows : rows.toReversed();
}

/** With no checksum, a damaged digit shows only as a time that does not fit between its neighbours. */
function fitsIn(row: Row, index: number, rows: readonly Row[]): boolean {
  const [before, after] = [rows[index - 1], rows[index + 1]];
  if (!before || !after || minutesFrom(before, after) > NEAR_MINUTES) return true;
  return minutesFrom(before, row) <= minutesFrom(before, after);
}

/** The latest date up to `notAfter` that has the row's day of the month. */
function dateRow({ day, hour, minute }: Row, notAfter: Pick<WallTime, 'year' | 'month' | 'day'>): WallTime {
  for (let back = day > notAfter.day ? 1 : 0; ; back++) {
    const date = new Date(Date.UTC(notAfter.year, notAfter.month - 1 - back, day));
    if (date.getUTCDate() === day)
      return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day, hour, minute, second: 0 };
  }
}

export function parseArchive(text: string, zone: string): { newestFirst: DatedRow[]; skipped: number } {
  const [header = '', year, month, day] = HEADER.exec(text) ?? [];
  const today = { year: 2000 + Number(year), month: Number(month), day: Number(day) };
  if (!header || today.year > 2099 || !DateTime.fromObject(today, { zone: 'utc' }).isValid) {
    throw new PlantroomError(
      'BAD_REPLY',
      t(
        "The archive's header has no valid date, so its rows cannot be dated. Check the controller's clock and the wiring.",
        'В заголовке архива нет верной даты, поэтому строки нельзя датировать. Проверьте часы регулятора и подключение.',
      ),
    );
  }
  const lines = text
    .slice(header.length)
    .split('\r')
    .filter((line) => line !== '');
  const parsed = lines.map(parseRow);
  const rows = oldestFirst(parsed.filter((row) => row !== undefined)).filter(fitsIn);
  // A lost line end joins two rows.
  const expected = lines.reduce((count, line) => count + Math.max(1, Math.round(line.length / ROW_BYTES)), 0);
  const ordered = unwindRing(rows, zone, (row) => dateRow(row, today)) ?? rows;
  let newer = today;
  const newestFirst = ordered.toReversed().map((row) => {
    const wall = dateRow(row, newer);
    newer = wall;
    return { wall, values: row.values };
  });
  return { newestFirst, skipped: expected - rows.length };
}
