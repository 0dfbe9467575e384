// The clock's addresses are those of a DS12887.
import { t } from '../../catalogue/text';
import type { DeviceClock } from '../common/clock';
import type { Call } from '../common/device';
import { Dialect } from '../common/dialect';
import { ifPossible, instantsOf, weekdayLike, type WallTime } from '../common/time';
import { readSpan, writeSpan } from './frames';

export const clockFormat = new Dialect(
  'clockFormat',
  t('Format of the clock', 'Формат часов'),
  t(
    "Auto reads the clock chip's mode bit, and checks it against the digits.",
    '«Авто» читает бит режима микросхемы часов и сверяет его с показаниями.',
  ),
  ['binary', 'bcd'],
);
type Format = (typeof clockFormat.values)[number];

const AT = { second: 0x00, minute: 0x02, hour: 0x04, weekday: 0x06, day: 0x07, month: 0x08, year: 0x09, mode: 0x0b };
/** 0Ah to 0Dh control the chip, and reading 0Ch clears its flags. */
const WRITTEN_BYTES = 0x0a;
const [MODE_24_HOURS, MODE_BINARY, AFTERNOON] = [0x02, 0x04, 0x80];

const fromByte = (byte: number, format: Format): number =>
  format === 'binary' ? byte : Number(byte.toString(16).replace(/[a-f]/g, 'x'));
const toByte = (value: number, format: Format): number => (format === 'binary' ? value : parseInt(String(value), 16));
const formatByMode = (image: Buffer): Format => (image.readUInt8(AT.mode) & MODE_BINARY ? 'binary' : 'bcd');
/** A mode byte that is wrong about the format is not believed about the hours either. */
const has12Hours = (image: Buffer, format: Format): boolean =>
  formatByMode(image) === format && !(image.readUInt8(AT.mode) & MODE_24_HOURS);

function wallTimeOf(image: Buffer, format: Format): WallTime {
  const at = (offset: number): number => fromByte(image.readUInt8(offset), format);
  const hourByte = image.readUInt8(AT.hour);
  const onDial = fromByte(hourByte & ~AFTERNOON, format);
  const hour12 = onDial >= 1 && onDial <= 12 ? (onDial % 12) + (hourByte & AFTERNOON ? 12 : 0) : NaN;
  const year = at(AT.year) > 99 ? NaN : 2000 + at(AT.year);
  return {
    year,
    month: at(AT.month),
    day: at(AT.day),
    hour: has12Hours(image, format) ? hour12 : at(AT.hour),
    minute: at(AT.minute),
    second: at(AT.second),
  };
}

async function readClock(call: Call): Promise<{ image: Buffer; format: Format }> {
  const image = await readSpan(call, 'nvram', { start: 0, length: AT.mode + 1 });
  const configured = clockFormat.configured(call);
  if (configured) return { image, format: configured };
  const format = formatByMode(image);
  const valid = clockFormat.values.filter((candidate) => ifPossible(wallTimeOf(image, candidate)));
  // A clock with no valid date contradicts nothing, and must remain settable.
  if (valid.length > 0 && !valid.includes(format)) throw clockFormat.unknown();
  clockFormat.learn(call, [format]);
  return { image, format };
}

export const vtrClock: DeviceClock = {
  async read(call) {
    const { image, format } = await readClock(call);
    return wallTimeOf(image, format);
  },

  async prepare(call) {
    const { image, format } = await readClock(call);
    const [date] = instantsOf(wallTimeOf(image, format), 'utc');
    const weekday = image.readUInt8(AT.weekday);
    return (moment) =>
      writeSpan(call, 'nvram', 0, () => {
        const time = moment();
        const bytes = Buffer.from(image.subarray(0, WRITTEN_BYTES));
        for (const unit of ['second', 'minute', 'hour', 'day', 'month'] as const)
          bytes[AT[unit]] = toByte(time[unit], format);
        if (has12Hours(image, format))
          bytes[AT.hour] = toByte(time.hour % 12 || 12, format) | (time.hour >= 12 ? AFTERNOON : 0);
        bytes[AT.year] = toByte(time.year - 2000, format);
        // The weekday drives the schedules, and the manual does not number it.
        bytes[AT.weekday] = date && weekday <= 7 ? weekdayLike(weekday, date, time) : (time.weekday % 7) + 1;
        return bytes;
      });
  },
};
