// Tables 21 to 23 of the manual.
import { DateTime } from 'luxon';
import { PlantroomError } from '../../catalogue/errors';
import { choice, integer, list, type Field } from '../../catalogue/fields';
import type { JsonObject } from '../../catalogue/json';
import { t, type Text } from '../../catalogue/text';
import type { Call } from '../common/device';
import {
  array,
  bit,
  bitsOf,
  coded,
  derived,
  record,
  setBits,
  u16le,
  u8,
  type Cell,
  type Layout,
} from '../common/layout';
import { Cursor, type Archive, type Entry } from '../common/new-records';
import { recordsOperation } from '../common/records';
import { HOUR_MS, ifPossible, recordDater, wallMs, type WallTime } from '../common/time';
import { clockDay, rtmClock, wallTimeOf } from './clock';
import { LOOP } from './loops';
import { Ring } from './ring';

type Named = Readonly<Record<number, readonly [string, Text]>>;

/** The names of the bits that are set. One that the manual lacks appears as `unknown-<its value>`. */
function bitNames(offset: number, label: Text, names: Named): Cell {
  const field: Field = list(label, choice(label, Object.fromEntries(Object.values(names))));
  const word = u16le(offset);
  return derived(field, [word], (image) =>
    setBits(word.get(image), 16).map((index) => names[1 << index]?.[0] ?? `unknown-${1 << index}`),
  );
}

const ERRORS: Named = {
  0x0001: ['cpu-overheated', t('processor above 50 °C', 'температура процессора выше 50 °C')],
  0x0002: ['temperature-sensor', t('temperature sensor', 'неисправен датчик температуры')],
  0x0004: ['pressure-sensor', t('pressure sensor', 'неисправен датчик давления')],
  0x0008: ['leak', t('leak', 'утечка')],
  0x0010: ['loop-1-emergency', t('loop 1 emergency', 'авария контура 1')],
  0x0020: ['loop-2-emergency', t('loop 2 emergency', 'авария контура 2')],
  0x0040: ['loop-3-emergency', t('loop 3 emergency', 'авария контура 3')],
  0x0080: ['clock-restarted', t('clock restarted', 'перезапуск часов')],
  0x0100: ['clock-failure', t('clock failure', 'сбой часов')],
  0x0200: ['default-loop-type', t('default loop type', 'тип контура по умолчанию')],
  0x0400: ['default-mode', t('default mode', 'режим работы по умолчанию')],
  0x0800: ['service-due', t('service due', 'требуется обслуживание')],
  0x1000: ['control-sensor', t('control sensor', 'авария датчика контрольной температуры')],
  0x2000: ['extra-output-sensor', t('sensor of the extra output', 'авария датчика дополнительного выхода')],
  0x4000: ['com0-crc', t('CRC error on COM 0', 'ошибка CRC COM 0')],
  0x8000: ['com1-crc', t('CRC error on COM 1', 'ошибка CRC COM 1')],
};
const PUMP_WARNINGS: Named = {
  0x020: ['pump', t('pump', 'насос')],
  0x040: ['main-pump', t('main pump', 'основной насос')],
  0x080: ['standby-pump', t('standby pump', 'резервный насос')],
};
const LOOP_WARNINGS: Named = {
  0x001: ['yearly-program', t('yearly program', 'чтение годовой программы')],
  0x002: ['weekly-program', t('weekly program', 'чтение недельной программы')],
  0x004: ['network-limit', t('network limit', 'ограничение по сети')],
  0x008: ['return-limit', t('return limit', 'контроль обратки')],
  0x010: ['fast-network-limit', t('fast network limit', 'мгновенное ограничение по сети')],
  ...PUMP_WARNINGS,
  0x100: ['feed-forward', t('feed-forward', 'упреждающее дифференцирование')],
  0x200: ['heating-limit', t('heating limit', 'предел отопления')],
  0x400: ['frost-protection', t('frost protection', 'защита от замораживания')],
  0x800: ['pump-by-temperature', t('pump by temperature', 'работа насоса по температуре')],
};

export const faultLayout = record({
  errors: bitNames(8, t('Errors', 'Ошибки'), ERRORS),
  loops: array(t('Warnings of the loops', 'Предупреждения контуров'), 3, (loop) =>
    bitNames(10 + 2 * loop, LOOP, LOOP_WARNINGS),
  ),
  makeUp: bitNames(16, t('Warnings of the make-up', 'Предупреждения подпитки'), PUMP_WARNINGS),
});

const mode = choice(LOOP, {
  manual: t('manual', 'ручной'),
  stop: t('stop', 'стоп'),
  normal: t('normal', 'нормальный'),
  'setback-1': t('setback 1', 'снижение 1'),
  'setback-2': t('setback 2', 'снижение 2'),
  program: t('by program', 'программный'),
});
const eventLayout = record({
  loops: array(t('Modes', 'Режимы'), 3, (loop) =>
    coded(
      bitsOf(u16le(4), 3 * loop, 3),
      mode,
      mode.options.map(({ value }) => value),
    ),
  ),
  programmingEntered: bit(u16le(4), 9, t('Programming menu entered', 'Вход в меню программирования')),
  power: coded(
    bitsOf(u16le(4), 10, 1),
    choice(t('Power', 'Питание'), { on: t('on', 'включение'), off: t('off', 'отключение') }),
    ['on', 'off'],
  ),
});
const visitLayout = record({
  service: coded(
    u8(8),
    choice(t('Service', 'Обслуживание'), { ended: t('ended', 'окончание'), began: t('began', 'начало') }),
    ['ended', 'began'],
  ),
});

const orderOf = (wall: WallTime): number | undefined => ifPossible(wall) && wallMs(wall);
const LEAP_YEAR = 2000;
const eventWall = ([minute = NaN, hour = NaN, day = NaN, month = NaN]: Buffer, year = LEAP_YEAR): WallTime => ({
  year,
  month,
  day,
  hour,
  minute,
  second: 0,
});

/** Events have no year. Given newest first, each is put in the latest year that keeps it before the one after it. */
function yearFinder(newestMs: number): (event: Buffer) => WallTime | undefined {
  // A clock that was set back must not cost a year.
  const slackMs = 24 * HOUR_MS;
  let newerMs = newestMs;
  return (event) => {
    if (orderOf(eventWall(event)) === undefined) return undefined;
    for (let year = new Date(newerMs + slackMs).getUTCFullYear(); ; year--) {
      const ms = orderOf(eventWall(event, year));
      if (ms === undefined || ms > newerMs + slackMs) continue;
      newerMs = ms;
      return eventWall(event, year);
    }
  };
}

/** `keyBytes` leaves out the number of the newest record, which changes under a record. */
async function* entries(
  call: Call,
  records: AsyncIterable<Buffer> | Buffer[],
  layout: Layout,
  keyBytes: number,
  wallOf: (record: Buffer) => WallTime | undefined,
): AsyncGenerator<Entry> {
  const date = recordDater(call.zone);
  for await (const bytes of records) {
    yield { key: bytes.toString('hex', 0, keyBytes), record: { time: date(wallOf(bytes)), ...layout.read(bytes) } };
  }
}

const datedRing = (call: Call, code: number, size: number): Ring =>
  new Ring(call, { code, size, timeBytes: 6, wallOf: (bytes) => ifPossible(wallTimeOf(bytes)) });

const archiveOf = (ring: Ring, newestFirst: AsyncIterable<Entry>): Archive => ({
  newestFirst,
  extras: () => (ring.unreadable.size > 0 ? { skipped: ring.unreadable.size } : {}),
});

const faultRing = (call: Call): Ring => datedRing(call, 0x34, 20);

function openFaults(call: Call, ring = faultRing(call)): Archive {
  return archiveOf(
    ring,
    entries(
      call,
      ring.fromNewest((bytes) => bytes.readUInt8(18)),
      faultLayout,
      18,
      wallTimeOf,
    ),
  );
}

export async function readLastFault(call: Call): Promise<JsonObject | null> {
  const ring = faultRing(call);
  const newest = await new Cursor(openFaults(call, ring).newestFirst, call).at(0);
  if (!ring.isNewestUnreadable) return newest?.record ?? null;
  throw new PlantroomError(
    'DEVICE_ERROR',
    t(
      'The controller cannot read its newest fault record. read-faults gives the others.',
      'Регулятор не может прочитать последнюю запись архива ошибок. Остальные выдаёт read-faults.',
    ),
  );
}

async function openEvents(call: Call): Promise<Archive> {
  const clock = await rtmClock.read(call);
  // While the day byte might be a weekday, only the month is sure.
  const clockMs = clock && orderOf(clock);
  const monthEndMs =
    clockMs && DateTime.fromMillis(clockMs, { zone: 'utc' }).endOf('month').minus({ days: 1 }).toMillis();
  const wallOf = yearFinder((clockDay.known(call) ? clockMs : monthEndMs) ?? Date.now());
  const ring = new Ring(call, { code: 0x32, size: 8, timeBytes: 4, wallOf: (bytes) => ifPossible(eventWall(bytes)) });
  return archiveOf(
    ring,
    entries(
      call,
      ring.fromNewest((bytes) => bytes.readUInt16LE(6)),
      eventLayout,
      6,
      wallOf,
    ),
  );
}

const extras = {
  skipped: integer(t('Records that the controller could not read', 'Записи, не прочитанные регулятором')),
};

export const archiveOperations = [
  recordsOperation({
    name: 'read-events',
    label: t('Read the events', 'Чтение: архив событий'),
    summary: t(
      'Changes of mode, entries to the programming menu, and power cuts.',
      'Смена режимов, входы в меню программирования и отключения питания.',
    ),
    notes: t(
      "Events hold no year, so it is inferred from the controller's clock.",
      'В событиях нет года, он выводится из показаний часов регулятора.',
    ),
    fields: eventLayout.field.fields,
    extras,
    open: openEvents,
  }),
  recordsOperation({
    name: 'read-visits',
    label: t('Read the visits', 'Чтение: архив посещений'),
    summary: t('When servicing began and ended.', 'Отметки о начале и окончании обслуживания.'),
    fields: visitLayout.field.fields,
    extras,
    async open(call) {
      const ring = datedRing(call, 0x33, 10);
      return { ...archiveOf(ring, entries(call, await ring.byTime(), visitLayout, 9, wallTimeOf)), isUnordered: true };
    },
  }),
  recordsOperation({
    name: 'read-faults',
    label: t('Read the faults', 'Чтение: архив ошибок'),
    summary: t('Errors and warnings, each by name.', 'Ошибки и предупреждения по названиям.'),
    fields: faultLayout.field.fields,
    extras,
    open: (call) => Promise.resolve(openFaults(call)),
  }),
];
