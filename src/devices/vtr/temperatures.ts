import { PlantroomError } from '../../catalogue/errors';
import { celsius, choice, list } from '../../catalogue/fields';
import { times, type JsonObject } from '../../catalogue/json';
import { t, verbatim } from '../../catalogue/text';
import type { Call } from '../common/device';
import { modulo } from '../common/time';
import { readSpan } from './frames';
import { twoByte } from './memory';
import type { Program } from './programs';

const CONTACTS: Readonly<Record<number, string>> = { [-80]: 'open', [-81]: 'closed' };
const CROSS_CHECKS = 3;
/** Rounding in any direction, and a little change between the two reads. */
const TOLERANCE_DEGREES = 1.25;

export const temperatureFields = {
  temperatures: list(t('Temperatures', 'Температуры'), celsius(verbatim('T')), { length: 6 }),
  sensors: list(
    t('Sensors', 'Датчики'),
    choice(verbatim('T'), {
      ok: t('ok', 'исправен'),
      open: t('open or absent', 'разомкнут или не подключён'),
      closed: t('closed', 'замкнут'),
    }),
    { length: 6 },
  ),
};

/** −80 and −81 are the states of a contact, and no temperatures (1.6.2). */
export const readingsOf = (values: readonly number[]): JsonObject => ({
  temperatures: values.map((value) => (value in CONTACTS ? null : value)),
  sensors: values.map((value) => CONTACTS[value] ?? 'ok'),
});

/** Their order depends on the program, so they are checked against the rounded copies, whose order does not. */
export async function readTemperatures(
  call: Call,
  { sensorOrder }: Program,
): Promise<{ readings: JsonObject; setpoints: Buffer }> {
  for (let check = 0; check < CROSS_CHECKS; check++) {
    const exact = await readSpan(call, 'eram', { start: 0xb6, length: 12 });
    const rounded = await readSpan(call, 'eram', { start: 0xc4, length: 9 });
    const values = times(6, (index) => twoByte(2 * sensorOrder.indexOf(index + 1)).get(exact));
    // One byte cannot tell −100 from 156, so the difference wraps.
    const agrees = values.every(
      (value, index) => Math.abs(modulo(value - rounded.readUInt8(index) + 128, 256) - 128) <= TOLERANCE_DEGREES,
    );
    if (agrees) return { readings: readingsOf(values), setpoints: rounded.subarray(7) };
  }
  throw new PlantroomError(
    'BAD_REPLY',
    t(
      'The temperatures keep disagreeing with their rounded copies, so sensors could be swapped. Compare ERAM B6h–C9h with the panel, using read-memory.',
      'Температуры устойчиво расходятся со своими округлёнными копиями, поэтому датчики могли бы перепутаться. Сравните ERAM B6h–C9h (read-memory) с показаниями прибора.',
    ),
  );
}
