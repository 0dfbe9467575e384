import { crc16modbus } from 'crc';
import { PlantroomError } from '../../catalogue/errors';
import { hexByte, t, type Text } from '../../catalogue/text';
import { discard, frame, MORE, refusal, type Reader, type Request } from '../../line/request';
import { beginsLike } from '../common/checksums';
import type { Call } from '../common/device';
import { Dialect } from '../common/dialect';

export const crcOrder = new Dialect(
  'crcOrder',
  t('Order of the CRC bytes', 'Порядок байтов CRC'),
  t('The manual does not give it. Auto tries both.', 'В руководстве не указан. «Авто» пробует оба.'),
  ['low-first', 'high-first'],
);
export type CrcOrder = (typeof crcOrder.values)[number];

const ENTER_WRITE_MODE = 0x7f;
const REFUSED = 0xe1;
const ACKNOWLEDGED = 0xe2;
export const BAD_PARAMETER = 1;
export const NO_SUCH_COMMAND = 2;
export const READ_FAILED = 3;
const FRAMING_BYTES = 4;

const REFUSALS: Readonly<Record<number, Text>> = {
  [BAD_PARAMETER]: t('a parameter is wrong', 'ошибочный параметр'),
  [NO_SUCH_COMMAND]: t('it has no such command', 'такой команды нет'),
  [READ_FAILED]: t('it could not read the parameter', 'ошибка чтения параметра'),
  4: t('it could not write the parameter', 'ошибка записи параметра'),
};

function refused(code: number): PlantroomError {
  const { en, ru } = REFUSALS[code] ?? t('the manual does not list it', 'в руководстве не описана');
  const text = t(`The controller refused with error ${code}: ${en}.`, `Регулятор ответил ошибкой ${code}: ${ru}.`);
  return new PlantroomError('DEVICE_ERROR', text, { deviceCode: code });
}

export function withCrc(body: Iterable<number>, order: CrcOrder): Buffer {
  const bytes = Buffer.from([...body, 0, 0]);
  const crc = crc16modbus(bytes.subarray(0, -2));
  bytes[order === 'low-first' ? 'writeUInt16LE' : 'writeUInt16BE'](crc, bytes.length - 2);
  return bytes;
}

export interface Reply {
  readonly code: number;
  /** Between the code and the CRC. */
  readonly data: Buffer;
  readonly fitting: readonly CrcOrder[];
}

interface Expected {
  /** The reply's code and the parameters that it repeats. Empty: anything. */
  readonly head: readonly number[];
  /** Possible sizes of the data, shortest first. None: the reply ends by CRC and silence. */
  readonly sizes?: readonly number[];
}

/** Zeros after a valid frame keep its CRC valid, so the shortest length that fits is the frame's. */
function reader(address: number, { head, sizes }: Expected, accepted: readonly CrcOrder[]): Reader<Reply> {
  return (bytes, quiet) => {
    const isRefusal = bytes[1] === REFUSED;
    // Every controller answers address 0, perhaps with its own.
    if (!beginsLike(bytes, [address || undefined, ...(isRefusal ? [] : head)])) return discard();
    // Figure 2 shows the error code as one byte and as two.
    const lengths = (isRefusal ? [1, 2] : sizes)?.map((size) => size + FRAMING_BYTES);
    if (!lengths && !quiet) return MORE;
    for (const length of lengths ?? openLengths(bytes)) {
      if (bytes.length < length) return MORE;
      const whole = bytes.subarray(0, length);
      const fitting = accepted.filter((order) => withCrc(whole.subarray(0, -2), order).equals(whole));
      if (fitting.length === 0) continue;
      const data = Buffer.from(whole.subarray(2, -2));
      if (isRefusal) return refusal(length, refused(data[0] || (data[1] ?? 0)));
      return frame(length, { code: whole.readUInt8(1), data, fitting });
    }
    return lengths ? discard() : MORE;
  };
}

/** A reply of unknown length reaches to the silence, give or take two bytes of noise. */
const openLengths = (bytes: Buffer): number[] =>
  [2, 1, 0].map((noise) => bytes.length - noise).filter((length) => length >= FRAMING_BYTES);

export interface Command extends Expected {
  readonly code: number;
  readonly data?: Iterable<number>;
}

function request(
  address: number,
  command: Command,
  order: CrcOrder,
  accepted = [order] as readonly CrcOrder[],
): Request<Reply> {
  return {
    bytes: withCrc([address, command.code, ...(command.data ?? [])], order),
    meaning: `command ${hexByte(command.code)}h`,
    read: reader(address, command, accepted),
    // By code alone, since send-raw knows no more of its reply.
    shape: String(command.head[0] ?? command.code),
    refusalShape: 'refusal',
    broadcastShape: address === 0 ? String(command.head[0] ?? command.code) : undefined,
    probes: () => PROBES.map((probe) => request(address, probe, order, accepted)),
  };
}

export const READ_CLOCK: Command = { code: 0x07, head: [0x07], sizes: [8] };
export const READ_FUNCTIONS: Command = { code: 0x0b, head: [0x0b], sizes: [16] };
/** Both are reads in Modbus too, which a scan depends on. */
const PROBES = [READ_CLOCK, READ_FUNCTIONS];

export async function read(call: Call, command: Command): Promise<Buffer> {
  const reply = await crcOrder.ask(call, (order, accepted) => request(call.session.address, command, order, accepted));
  return reply.data;
}

/** For the commands that take a number and a zero, and repeat them before the data. */
export async function readNumbered(call: Call, code: number, number: number, ...sizes: number[]): Promise<Buffer> {
  const command = { code, data: [number, 0], head: [code, number], sizes: sizes.map((size) => size + 2) };
  return (await read(call, command)).subarray(2);
}

/** A reply with two equal CRC bytes settles nothing, so it may take several. */
async function settleOrder(call: Call): Promise<CrcOrder> {
  for (const probe of [...PROBES, { code: 0x08, head: [0x08], sizes: [6] }]) {
    if (crcOrder.known(call) === undefined) await read(call, probe);
  }
  return crcOrder.settle(call, () => []);
}

const ACKNOWLEDGEMENT: Expected = { head: [ACKNOWLEDGED], sizes: [0] };

const unlock = (address: number, order: CrcOrder): Request<Reply> => ({
  ...request(address, { code: ENTER_WRITE_MODE, ...ACKNOWLEDGEMENT }, order),
  effect: 'prepare',
});

/** Sends a write once, straight after 7Fh. `data` is asked for when the write is about to go. */
export async function write(call: Call, code: number, data: () => Iterable<number>): Promise<void> {
  const order = await settleOrder(call);
  const { address } = call.session;
  await call.session.step(
    async (step) => {
      await step.send(unlock(address, order));
      await step.send({ ...request(address, { code, data: data(), ...ACKNOWLEDGEMENT }, order), effect: 'change' });
    },
    { repeatable: false },
  );
}

/** Every write code in the manual is 80h or above, so those follow 7Fh. */
export async function sendRaw(call: Call, code: number, data: readonly number[]): Promise<Reply> {
  const order = await settleOrder(call);
  const { session } = call;
  const isWrite = code >= ENTER_WRITE_MODE;
  const raw = request(session.address, { code, data, head: [] }, order);
  const shape = isWrite ? String(ACKNOWLEDGED) : raw.shape;
  return session.step(
    async (step) => {
      // The reply may be of any form, so nothing earlier may still be on its way. A sure reply also settles the echo.
      if (!session.isInStep) await step.send(request(session.address, READ_CLOCK, order));
      if (code > ENTER_WRITE_MODE) await step.send(unlock(session.address, order));
      return step.send({ ...raw, shape, effect: 'change', mirrors: true, quietMs: session.pieceGapMs + 20 });
    },
    { repeatable: false },
  );
}
