// Read, merge, write, read back: the one way in which any device's settings change.
import { listChanges, type Change } from '../../catalogue/changes';
import { asPlantroomError, hasCode, invalidArgument, isUnanswered, PlantroomError } from '../../catalogue/errors';
import { nameOf } from '../../catalogue/expectation';
import { sameJson, valueAt, withValueAt, type Json, type JsonObject, type Path } from '../../catalogue/json';
import { joinTexts, printable, t } from '../../catalogue/text';
import type { Call } from './device';
import { bytesAt, type Layout, type Span } from './layout';
import { needsAllowDangerous, notApplied, verifyFailed } from './outcomes';

/** One frame of a write, which stores a span of the block's image. */
export interface WriteFrame extends Span {
  /** Names the place in the device, for an error text. */
  readonly where: string;
  /** The span must read back byte for byte, since it holds more than the changed fields. */
  readonly exact?: boolean;
  /** Sends it once. */
  send(): Promise<unknown>;
}

/** Settings that are read together, as one image of bytes. */
export interface Block {
  readonly layout: Layout;
  read(): Promise<Buffer>;
  /**
   * The frames that turn `before` into `after`; those that would change nothing are dropped afterwards. It may complete
   * `after` with checksums and copies. Whatever can refuse the write does so here, before anything is sent.
   */
  frames(before: Buffer, after: Buffer): WriteFrame[] | Promise<WriteFrame[]>;
}

export interface Plan {
  readonly block: Block;
  readonly prefix: Path;
  readonly before: Buffer;
  readonly after: Buffer;
  readonly changes: readonly Change[];
  readonly frames: readonly WriteFrame[];
}

const sameBytes = (a: Buffer, b: Buffer, span: Span): boolean => bytesAt(a, span).equals(bytesAt(b, span));

function withChanges(layout: Layout, image: Buffer, changes: readonly Change[]): Buffer {
  const changed = Buffer.from(image);
  for (const { path, to } of changes) layout.write(changed, withValueAt({}, path, to));
  return changed;
}

/** Reads the block and works out the write. It sends nothing that changes the device. */
export async function planWrite(call: Call, block: Block, patch: Json, prefix: Path = []): Promise<Plan> {
  const { layout } = block;
  const before = await block.read();
  const wanted = listChanges(layout.field, layout.read(before), patch, prefix);
  const after = withChanges(layout, before, wanted);
  const stored = layout.read(after);
  // A value may round to what is already there.
  const changes = wanted
    .map((change) => ({ ...change, to: valueAt(stored, change.path) ?? null }))
    .filter(({ from, to }) => !sameJson(from, to));
  const overflowed = changes.find(({ to }) => to === null);
  if (overflowed) {
    const name = nameOf([...prefix, ...overflowed.path]);
    throw invalidArgument(
      t(`${name} is too large for the device to hold.`, `Значение ${name} слишком велико для прибора.`),
    );
  }
  const risky = changes.find(({ field }) => field.dangerous);
  if (risky && !call.caller.allowDangerous) {
    const name = nameOf([...prefix, ...risky.path]);
    throw needsAllowDangerous(t(`Changing ${name} is marked dangerous.`, `Изменение ${name} помечено как опасное.`));
  }
  const frames = changes.length > 0 ? await block.frames(before, after) : [];
  return { block, prefix, before, after, changes, frames: frames.filter((frame) => !sameBytes(before, after, frame)) };
}

function describeFrame({ block, before, changes, prefix }: Plan, frame: WriteFrame): string {
  const names = changes
    .filter((change) => !sameBytes(before, withChanges(block.layout, before, [change]), frame))
    .map(({ path }) => nameOf([...prefix, ...path]));
  return names.length > 0 ? `${names.join(', ')} (${frame.where})` : frame.where;
}

/** A frame without an acknowledgement is sent again only when a read shows that it did not arrive. */
async function deliver(call: Call, plan: Plan, frame: WriteFrame): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      await frame.send();
      return;
    } catch (error) {
      if (!isUnanswered(error)) throw error;
      const found = await plan.block.read().catch(() => Promise.reject(error));
      if (sameBytes(found, plan.after, frame)) return;
      if (!sameBytes(found, plan.before, frame) || plan.changes.some(({ field }) => field.volatile)) throw error;
      if (tries >= call.session.retries) throw notApplied(error);
    }
  }
}

function partialWrite(applied: readonly string[], failed: string, cause: PlantroomError): PlantroomError {
  const done = applied.join('; ');
  const isRefused = cause.details.notApplied === true || cause.code === 'DEVICE_ERROR';
  const state = isRefused ? t('Not applied', 'Не записано') : t('Not confirmed', 'Не подтверждено');
  const summary = t(
    `The write stopped midway. Applied: ${done}. ${state.en}: ${failed}. Nothing after that was sent.`,
    `Запись прервана. Записано: ${done}. ${state.ru}: ${failed}. Остальное не отправлялось.`,
  );
  return new PlantroomError('PARTIAL_WRITE', joinTexts([summary, cause.text]));
}

async function readBack({ block, after, changes, frames, prefix }: Plan): Promise<Buffer> {
  const found = await block.read().catch((error: unknown) => {
    // A refused read must not pass for a refused write.
    throw hasCode(error, 'DEVICE_ERROR') ? new PlantroomError('BAD_REPLY', error.text) : error;
  });
  const values = block.layout.read(found);
  const wrong = changes.find(({ path, to, field }) => !field.volatile && !sameJson(valueAt(values, path), to));
  if (wrong) {
    const show = (value: Json | undefined): string => (wrong.field.secret ? '***' : printable(JSON.stringify(value)));
    const [name, got, wanted] = [nameOf([...prefix, ...wrong.path]), show(valueAt(values, wrong.path)), show(wrong.to)];
    throw verifyFailed(t(`${name} reads back as ${got}, not ${wanted}`, `${name} читается как ${got}, а не ${wanted}`));
  }
  const where = frames.find((frame) => frame.exact && !sameBytes(found, after, frame))?.where;
  if (where) throw verifyFailed(t(`${where} reads back differently`, `${where} читается иначе`));
  return found;
}

/** Sends the plans' frames in order, and returns each block as it then reads. */
export async function carryOut(call: Call, plans: readonly Plan[]): Promise<JsonObject[]> {
  const work = plans.flatMap((plan) => plan.frames.map((frame) => ({ plan, frame })));
  for (const [index, { plan, frame }] of work.entries()) {
    if (work.length > 1)
      call.progress(t(`writing ${index + 1} of ${work.length}`, `запись ${index + 1} из ${work.length}`));
    await deliver(call, plan, frame).catch((error: unknown) => {
      const applied = work.slice(0, index).map((sent) => describeFrame(sent.plan, sent.frame));
      throw index === 0 ? error : partialWrite(applied, describeFrame(plan, frame), asPlantroomError(error));
    });
  }
  const results: JsonObject[] = [];
  for (const plan of plans)
    results.push(plan.block.layout.read(plan.frames.length > 0 ? await readBack(plan) : plan.before));
  return results;
}

export async function writeBlock(call: Call, block: Block, patch: Json): Promise<JsonObject> {
  const [result = {}] = await carryOut(call, [await planWrite(call, block, patch)]);
  return result;
}

export const readBlock = async (block: Block): Promise<JsonObject> => block.layout.read(await block.read());

/** A command that is unsafe to repeat. Without an acknowledgement, `tookEffect` judges the state read afterwards. */
export async function commandOnce<T>(
  send: () => Promise<unknown>,
  read: () => Promise<T>,
  tookEffect: (state: T) => boolean | Promise<boolean>,
): Promise<T> {
  try {
    await send();
  } catch (error) {
    if (!isUnanswered(error)) throw error;
    const state = await read().catch(() => Promise.reject(error));
    if (await tookEffect(state)) return state;
    throw error;
  }
  return read();
}
