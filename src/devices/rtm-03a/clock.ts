import { DateTime } from 'luxon';
import { t } from '../../catalogue/text';
import type { DeviceClock } from '../common/clock';
import type { Call } from '../common/device';
import { Dialect } from '../common/dialect';
import { weekdayLike, type WallTime } from '../common/time';
import { read, READ_CLOCK, write } from './frames';

export const clockDay = new Dialect(
  'clockDay',
  t("Meaning of the clock's day byte", 'Смысл байта дня в часах'),
  t(
    'The manual calls it a weekday, yet gives no day of the month.',
    'В руководстве это день недели, но числа месяца там нет.',
  ),
  ['day-of-month', 'weekday'],
);

const DAY_BYTE = 3;
const LAST_WEEKDAY = 7;

/** Seconds to year, as the clock, the visits and the faults hold them. */
export function wallTimeOf([
  second = NaN,
  minute = NaN,
  hour = NaN,
  day = NaN,
  month = NaN,
  year = NaN,
]: Buffer): WallTime {
  return { year: year > 99 ? NaN : 2000 + year, month, day, hour, minute, second };
}

async function readImage(call: Call): Promise<Buffer> {
  const image = await read(call, READ_CLOCK);
  const { day } = wallTimeOf(image);
  if (day > LAST_WEEKDAY && day <= 31) clockDay.learn(call, ['day-of-month']);
  return image;
}

/** A clock with a weekday holds no date. It is taken to be on the day that puts it nearest to the host. */
function impliedDate({ zone }: Call, { hour, minute }: WallTime): DateTime {
  const now = DateTime.now().setZone(zone);
  return now.minus({ days: Math.round((hour - now.hour + (minute - now.minute) / 60) / 24) });
}

export const rtmClock: DeviceClock = {
  async read(call) {
    const wall = wallTimeOf(await readImage(call));
    if (clockDay.known(call) !== 'weekday') return wall;
    const { year, month, day } = impliedDate(call, wall);
    return year === wall.year && month === wall.month ? { ...wall, day } : undefined;
  },

  async prepare(call, target) {
    const image = await readImage(call);
    const byte = image.readUInt8(DAY_BYTE);
    const today = DateTime.now().setZone(call.zone);
    const couldBeWeekday = [today.weekday, today.weekday - 1, (today.weekday % 7) + 1].includes(byte);
    if (byte === today.day && !couldBeWeekday) clockDay.learn(call, ['day-of-month']);
    // If the byte is right for today in either reading, today can be written without knowing which.
    const keepsByte = byte === today.day && target.hasSame(today, 'day');
    const meaning = clockDay.known(call) ?? (keepsByte ? 'day-of-month' : undefined);
    if (meaning === undefined) throw clockDay.unknown();
    const date = impliedDate(call, wallTimeOf(image));
    return (moment) =>
      write(call, 0x82, () => {
        const time = moment();
        const day = meaning === 'weekday' ? weekdayLike(byte, date, time) : time.day;
        return [time.second, time.minute, time.hour, day, time.month, time.year - 2000, ...image.subarray(6)];
      });
  },
};
