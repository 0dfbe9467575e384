import { hasCode, invalidArgument } from '../../catalogue/errors';
import { integer } from '../../catalogue/fields';
import { t } from '../../catalogue/text';
import { blockOperations } from '../common/block-operations';
import type { Block } from '../common/careful-write';
import type { Call } from '../common/device';
import { BLOCK_CHECKSUMS, blockChecksum, fitsBlock, fittingChecksums } from './block-checksum';
import { COEFFICIENT_BLOCKS, type CoefficientBlock } from './coefficients';
import { readNumbered } from './frames';
import { LOOP, loopField, wireLoop, writeFrame } from './loops';

const WRITE_CODE_OFFSET = 0x70;
/** The unused byte and the checksum. */
const TAIL_BYTES = 2;

const wireNumber = (call: Call, { scope }: CoefficientBlock, loop: number): Promise<number> | number =>
  scope === 'controller' ? 0 : wireLoop(call, loop);

async function readImage(call: Call, block: CoefficientBlock, loop: number): Promise<Buffer> {
  // The sensor correction has no tail in 3.17, and has one in table 18.
  const sizes = [...(block.scope === 'controller' ? [block.size] : []), block.size + TAIL_BYTES];
  return readNumbered(call, block.readCode, await wireNumber(call, block, loop), ...sizes);
}

async function seal(call: Call, before: Buffer, after: Buffer): Promise<void> {
  const samples = [1, 2, 3].flatMap((loop) =>
    COEFFICIENT_BLOCKS.filter(({ scope }) => !scope).map(
      (block) => () =>
        readImage(call, block, loop).catch((error: Error) =>
          hasCode(error, 'DEVICE_ERROR') ? undefined : Promise.reject(error),
        ),
    ),
  );
  const name = await blockChecksum.settle(call, () => fittingChecksums(samples));
  if (!blockChecksum.configured(call) && !fitsBlock(name, before)) throw blockChecksum.unknown();
  after[after.length - 1] = BLOCK_CHECKSUMS[name](after.subarray(0, -1));
}

function checkOrder({ layout, ordered = [] }: CoefficientBlock, before: Buffer, after: Buffer): void {
  const [was, now] = [layout.read(before), layout.read(after)];
  for (const [min, max] of ordered) {
    const [low, high] = [now[min], now[max]];
    const untouched = low === was[min] && high === was[max];
    if (untouched || typeof low !== 'number' || typeof high !== 'number' || low <= high) continue;
    throw invalidArgument(
      t(`${min} (${low}) may not be above ${max} (${high}).`, `${min} (${low}) не может быть больше ${max} (${high}).`),
    );
  }
}

export const coefficientBlock = (call: Call, block: CoefficientBlock, loop = 1): Block => ({
  layout: block.layout,
  read: () => readImage(call, block, loop),
  async frames(before, after) {
    checkOrder(block, before, after);
    if (after.length > block.size) await seal(call, before, after);
    return [writeFrame(call, block.readCode + WRITE_CODE_OFFSET, [await wireNumber(call, block, loop), 0], after)];
  },
});

export const coefficientOperations = COEFFICIENT_BLOCKS.flatMap((block) => {
  const { name, label, summary, scope, example } = block;
  const shared = { name, label, summary, topic: t('Coefficients', 'Коэффициенты'), fields: block.layout.field.fields };
  if (scope === 'controller')
    return blockOperations({ ...shared, example, open: (call) => coefficientBlock(call, block) });
  return blockOperations({
    ...shared,
    args: { loop: scope ? integer(LOOP, { min: 1, max: 3, default: 1 }) : loopField },
    example: { loop: 1, ...example },
    open: (call, { loop }) => coefficientBlock(call, block, loop),
  });
});
