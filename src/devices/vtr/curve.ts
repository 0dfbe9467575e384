// The free heating curve: two points, and the line through them that the controller actually uses.
import { invalidArgument } from '../../catalogue/errors';
import { celsius, number } from '../../catalogue/fields';
import { t, type Text } from '../../catalogue/text';
import type { Call } from '../common/device';
import { Dialect } from '../common/dialect';
import { array, bytesAt, derived, record, type Cell } from '../common/layout';
import { outdoor, TWO_BYTE_MAX, twoByte, water } from './memory';
import type { LoopNumber } from './programs';

export const curveFormat = new Dialect(
  'curveFormat',
  t("Format of the free curve's A and B", 'Формат коэффициентов A и B свободного графика'),
  t(
    'That of temperatures. Auto uses it only if the stored points give the stored A and B.',
    'Как у температур. «Авто» использует его, только если записанные точки дают записанные A и B.',
  ),
  ['as-temperatures'],
);

const PLACES = { 1: { points: 0x48, line: 0x4e }, 2: { points: 0x6f, line: 0x75 } };

export const curvePoints = (start: number, count: number, waterLabel: Text): Cell =>
  array(t('Points', 'Точки'), count, (index) =>
    record(
      {
        outdoor: outdoor(start + 2 * index, t('Outdoor', 'Наружная'), 'Тн'),
        water: water(start + 2 * index + 1, waterLabel),
      },
      t('Point', 'Точка'),
    ),
  );

export function freeCurve(loop: LoopNumber): Cell {
  const { points, line } = PLACES[loop];
  const both = [{ start: line, length: 4 }];
  return record(
    {
      points: curvePoints(points, 2, t('Water', 'Вода')),
      a: derived(number(t('Slope A', 'Коэффициент A')), both, (image) => twoByte(line).get(image)),
      b: derived(celsius(t('Constant B', 'Постоянная B')), both, (image) => twoByte(line + 2).get(image)),
    },
    t('Free curve', 'Свободный график'),
    { widget: 'curve' },
  );
}

/** Whether the points have changed. Refuses new ones that share an outdoor temperature. */
export function checkChangedPoints(before: Buffer, after: Buffer, start: number, count: number): boolean {
  const span = { start, length: 2 * count };
  if (bytesAt(before, span).equals(bytesAt(after, span))) return false;
  if (new Set(bytesAt(after, span).filter((_, index) => index % 2 === 0)).size === count) return true;
  throw invalidArgument(
    t(
      "Two of the curve's points have one outdoor temperature.",
      'У двух точек графика одинаковая наружная температура.',
    ),
  );
}

function lineThrough(image: Buffer, start: number): { a: number; b: number; reach: number } {
  const [x1, y1, x2, y2] = [
    image.readInt8(start),
    image.readUInt8(start + 1),
    image.readInt8(start + 2),
    image.readUInt8(start + 3),
  ];
  const a = (y2 - y1) / (x2 - x1);
  return { a, b: y1 - a * x1, reach: Math.max(Math.abs(x1), Math.abs(x2)) };
}

const RESOLUTION = 1 / 128;

/** Recomputes A and B if the points have changed. */
export function completeCurve(call: Call, loop: LoopNumber, before: Buffer, after: Buffer): void {
  const { points, line } = PLACES[loop];
  if (!checkChangedPoints(before, after, points, 2)) return;
  const [slotA, slotB] = [twoByte(line), twoByte(line + 2)];
  const next = lineThrough(after, points);
  if (Math.max(Math.abs(next.a), Math.abs(next.b)) > TWO_BYTE_MAX) {
    throw invalidArgument(
      t(
        'The curve is too steep for the controller to hold. Move its points apart.',
        'График слишком крутой для регулятора. Разнесите точки дальше.',
      ),
    );
  }
  // The controller may have truncated A, and then worked B out from that.
  const isStored = ({ a, b, reach }: typeof next): boolean =>
    Math.abs(slotA.get(before) - a) <= RESOLUTION && Math.abs(slotB.get(before) - b) <= RESOLUTION * (1 + reach);
  // The new line is there already after a write that stopped midway.
  if (!curveFormat.configured(call) && ![lineThrough(before, points), next].some(isStored)) throw curveFormat.unknown();
  slotA.set(after, next.a);
  slotB.set(after, next.b);
}
