import type { LineFormat } from '../../line/format';
import type { Answer, Burst, SimulatedDevice, SimulatorSetup } from '../../simulator/device';
import { words } from '../modbus/frames';
import { answerAsSlave, type SlaveReply } from '../modbus/slave';

const SPEEDS = [0, 1200, 2400, 4800, 9600, 14400, 19200];
const [DISARMED, ARMED] = [1, 4];
const KEY_STORING_MS = 2000;

export class YakhontSimulator implements SimulatedDevice {
  format: LineFormat;
  /** 00h to 0Fh. */
  readonly registers: number[];
  cipherKey: Buffer | undefined;
  sessionKey: number[] | undefined;
  readonly events = {
    fire: (): void => this.show([3, 5, 3, 3], 0x0019),
    fault: (): void => this.show([3, 3, 2, 3], 0x0000),
    normal: (): void => this.show([3, 3, 3, 3], 0x0002),
  };

  constructor({ address, format }: SimulatorSetup) {
    this.format = format;
    const speed = Math.max(0, SPEEDS.indexOf(format.baudRate));
    this.registers = [8, address, speed, 3, 3, 3, 3, 0x0002, 3, 3, 3, DISARMED, 0x000f, 0, 0, 0];
  }

  hear(burst: Burst): Answer[] {
    if (burst.bytes.length > 25) return [];
    const hadKey = this.cipherKey;
    const answers = answerAsSlave(this.registers[1] ?? 0, burst, (code, data) => this.serve(code, data));
    return hadKey === this.cipherKey ? answers : answers.map((answer) => ({ ...answer, delayMs: KEY_STORING_MS }));
  }

  private show(loops: number[], outputs: number): void {
    this.registers.splice(3, 5, ...loops, outputs);
  }

  private refuse(reason: number): number {
    this.registers[0x0e] = reason;
    return 7;
  }

  private serve(code: number, data: Buffer): SlaveReply {
    const [start, second] = [data.readUInt16BE(0), data.readUInt16BE(2)];
    if (code === 0x03) return this.read(start, second);
    if (code !== 0x06 && code !== 0x10) return 1;
    const refusal = code === 0x06 ? this.write(start, second) : this.writeKey(start, data.subarray(5));
    return refusal ?? [...data.subarray(0, 4)];
  }

  private read(start: number, count: number): SlaveReply {
    const end = start + count;
    if (count < 1 || count > 10) return 3;
    if (end <= 0x0e || (count === 1 && end <= 0x10)) return [2 * count, ...words(...this.registers.slice(start, end))];
    if (start < 0x10 || end > 0x14) return 2;
    if (!this.sessionKey) return this.refuse(this.cipherKey ? 0x85 : 0x84);
    return [2 * count, ...this.sessionKey.slice(2 * (start - 0x10), 2 * (end - 0x10))];
  }

  private write(register: number, value: number): number | undefined {
    const isArmed = this.registers[0x0b] === ARMED;
    const max = { 1: 247, 2: 6, 0x0d: 15 }[register];
    if (max !== undefined) {
      if (value > max || (value === 0 && register !== 0x0d)) return 3;
      this.registers[register] = value;
      if (register === 2) this.format = { ...this.format, baudRate: SPEEDS[value] ?? 0 };
    } else if (register === 0x0f) {
      if (value !== 0xaa55) return 3;
      if (isArmed) return this.refuse(0x8b);
      this.events.normal();
    } else if (register === 0x10) {
      if (isArmed) return this.refuse(0x88);
      this.registers[0x0b] = ARMED;
      this.sessionKey = this.cipherKey && [1, 2, 3, 4, 5, 6, 7, 8];
    } else {
      return register < 0x10 ? this.refuse(0x8c) : 2;
    }
    return undefined;
  }

  private writeKey(start: number, key: Buffer): number | undefined {
    if (start === 0x14 && key.length === 16) {
      if (this.cipherKey) return this.refuse(0x83);
      this.cipherKey = Buffer.from(key);
      return undefined;
    }
    if (start !== 0x10 || key.length !== 8) return 2;
    if (this.registers[0x0b] !== ARMED) return this.refuse(0x87);
    if (!this.sessionKey) return this.refuse(this.cipherKey ? 0x85 : 0x84);
    // The real cipher is unpublished, so any code but zeros passes.
    if (key.every((byte) => byte === 0)) return this.refuse(0x86);
    this.registers[0x0b] = DISARMED;
    return (this.sessionKey = undefined);
  }
}
