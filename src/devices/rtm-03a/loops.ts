import { hasCode } from '../../catalogue/errors';
import { integer } from '../../catalogue/fields';
import { hexByte, t } from '../../catalogue/text';
import type { WriteFrame } from '../common/careful-write';
import type { Call } from '../common/device';
import { Dialect } from '../common/dialect';
import { bytesAt, type Span } from '../common/layout';
import { BAD_PARAMETER, readNumbered, write } from './frames';

export const LOOP = t('Loop', 'Контур');
export const loopField = integer(LOOP, { min: 1, max: 3, required: true });

export const firstLoop = new Dialect(
  'firstLoop',
  t('Number of loop 1 on the wire', 'Номер контура 1 в протоколе'),
  t('Auto asks for 0 and for 3, and sees which is refused.', '«Авто» запрашивает 0 и 3 и смотрит, какой отвергнут.'),
  [0, 1],
);

/** Any refusal but that of a wrong parameter says nothing about the number. */
async function hasLoop(call: Call, number: number): Promise<boolean | undefined> {
  try {
    await readNumbered(call, 0x20, number, 46);
    return true;
  } catch (error) {
    if (!hasCode(error, 'DEVICE_ERROR')) throw error;
    return error.details.deviceCode === BAD_PARAMETER ? false : undefined;
  }
}

/** The wire's number for a loop that the panel calls 1, 2 or 3. */
export async function wireLoop(call: Call, loop: number): Promise<number> {
  const first = await firstLoop.settle(call, async () => {
    const [hasZero, hasThree] = [await hasLoop(call, 0), await hasLoop(call, 3)];
    if (hasZero === true && hasThree === false) return [0];
    return hasZero === false && hasThree === true ? [1] : [];
  });
  return loop - 1 + first;
}

/** A write of one span of an image, after the parameters in `head`. */
export const writeFrame = (
  call: Call,
  code: number,
  head: readonly number[],
  image: Buffer,
  span: Span = { start: 0, length: image.length },
): WriteFrame => ({
  start: span.start,
  length: span.length,
  where: `${hexByte(code)}h`,
  send: () => write(call, code, () => [...head, ...bytesAt(image, span)]),
});
