// The device's side of Modbus RTU, for the simulators.
import type { Answer, Burst } from '../../simulator/device';
import { crcFits, modbusSilenceMs, withCrc } from './frames';

const TURNAROUND_MS = 4;

/** The bytes after the function code, or an exception code. */
export type SlaveReply = readonly number[] | number;

export function answerAsSlave(
  address: number,
  { bytes, format, silenceBeforeMs }: Burst,
  serve: (code: number, data: Buffer) => SlaveReply,
): Answer[] {
  if (bytes[0] !== address || !crcFits(bytes) || silenceBeforeMs < modbusSilenceMs(format) - 1e-6) return [];
  const code = bytes.readUInt8(1);
  const data = bytes.subarray(2, -2);
  const reply = data.length < 4 ? 1 : serve(code, data);
  const body = typeof reply === 'number' ? [code | 0x80, reply] : [code, ...reply];
  return [{ delayMs: TURNAROUND_MS, bytes: withCrc([address, ...body]) }];
}
