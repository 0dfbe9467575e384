import { crc16modbus } from 'crc';
import { PlantroomError } from '../../catalogue/errors';
import { times } from '../../catalogue/json';
import { hexByte, t, type Text } from '../../catalogue/text';
import { characterMs, type LineFormat } from '../../line/format';
import { discard, frame, MORE, refusal, type Request } from '../../line/request';
import { beginsLike } from '../common/checksums';

export const READ_COILS = 0x01;
export const READ_DISCRETE_INPUTS = 0x02;
export const READ_HOLDING_REGISTERS = 0x03;
export const READ_INPUT_REGISTERS = 0x04;
export const WRITE_COIL = 0x05;
export const WRITE_REGISTER = 0x06;
export const WRITE_COILS = 0x0f;
export const WRITE_REGISTERS = 0x10;

/** 3.5 characters, which the standard fixes at 1.75 ms above 19200 baud. */
export const modbusSilenceMs = (format: LineFormat): number => Math.max(1.75, 3.5 * characterMs(format));

const EXCEPTIONS: Readonly<Record<number, Text>> = {
  1: t('it does not have this function', 'функция не поддерживается'),
  2: t('it has nothing at this address', 'адрес данных недоступен'),
  3: t('it does not take this value or length', 'недопустимое значение или количество'),
  4: t('it failed while carrying this out', 'отказ при выполнении'),
  5: t('it needs more time', 'выполнение требует времени'),
  6: t('it is busy', 'прибор занят'),
  7: t('it cannot do this now', 'сейчас выполнить невозможно'),
};

function exception(code: number): PlantroomError {
  const reason = EXCEPTIONS[code] ?? t('see its manual', 'см. руководство прибора');
  const text = t(
    `The device refused with exception ${hexByte(code)}: ${reason.en}.`,
    `Прибор ответил ошибкой ${hexByte(code)}: ${reason.ru}.`,
  );
  return new PlantroomError('DEVICE_ERROR', text, { deviceCode: code });
}

export function withCrc(body: readonly number[]): Buffer {
  const crc = crc16modbus(Buffer.from(body));
  return Buffer.from([...body, crc & 0xff, crc >> 8]);
}

export const crcFits = (whole: Buffer): boolean => whole.length >= 4 && crc16modbus(whole) === 0;

export const words = (...values: number[]): number[] => values.flatMap((value) => [value >> 8, value & 0xff]);
export const wordsOf = (data: Buffer): number[] => times(data.length >> 1, (index) => data.readUInt16BE(2 * index));

export const packBits = (bits: readonly boolean[]): number[] =>
  times(Math.ceil(bits.length / 8), (byte) =>
    bits.slice(8 * byte, 8 * byte + 8).reduce((mask, on, index) => mask | (Number(on) << index), 0),
  );
export const unpackBits = (data: Buffer, count: number): boolean[] =>
  times(count, (index) => (((data[index >> 3] ?? 0) >> (index & 7)) & 1) === 1);

/** `head` is what the reply repeats or announces after its function code; `dataLength` bytes follow it. */
function request(
  address: number,
  code: number,
  body: number[],
  head: number[],
  dataLength: number,
  meaning: string,
): Request<Buffer> {
  const start = [address, code, ...head];
  return {
    bytes: withCrc([address, code, ...body]),
    meaning,
    shape: start.join(),
    refusalShape: String(code),
    read(bytes) {
      const refused = bytes[1] === (code | 0x80);
      if (!beginsLike(bytes, refused ? [address] : start)) return discard();
      const length = refused ? 5 : start.length + dataLength + 2;
      if (bytes.length < length) return MORE;
      if (!crcFits(bytes.subarray(0, length))) return discard();
      if (refused) return refusal(length, exception(bytes.readUInt8(2)));
      return frame(length, Buffer.from(bytes.subarray(start.length, length - 2)));
    },
  };
}

export const readsBits = (code: number): boolean => code === READ_COILS || code === READ_DISCRETE_INPUTS;

export function readRequest(address: number, code: number, start: number, count: number): Request<Buffer> {
  const length = readsBits(code) ? Math.ceil(count / 8) : 2 * count;
  return request(
    address,
    code,
    words(start, count),
    [length],
    length,
    `function ${hexByte(code)}, ${count} from ${start}`,
  );
}

/** Functions 05 and 06, whose acknowledgement is a copy of the request. */
export function writeOneRequest(address: number, code: number, start: number, value: number): Request<Buffer> {
  const body = words(start, value);
  return {
    ...request(address, code, body, body, 0, `function ${hexByte(code)} at ${start}`),
    effect: 'change',
    mirrors: true,
  };
}

export function writeManyRequest(
  address: number,
  code: number,
  start: number,
  count: number,
  data: readonly number[],
): Request<Buffer> {
  const head = words(start, count);
  const meaning = `function ${hexByte(code)}, ${count} from ${start}`;
  return { ...request(address, code, [...head, data.length, ...data], head, 0, meaning), effect: 'change' };
}
