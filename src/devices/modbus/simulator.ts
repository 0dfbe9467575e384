import { times } from '../../catalogue/json';
import type { LineFormat } from '../../line/format';
import { wander, type Answer, type Burst, type SimulatedDevice, type SimulatorSetup } from '../../simulator/device';
import { packBits, unpackBits, words, wordsOf } from './frames';
import { answerAsSlave, type SlaveReply } from './slave';

const SIZE = 1000;

/** A device with 1,000 each of coils, inputs and both kinds of register. */
export class ModbusSimulator implements SimulatedDevice {
  readonly format: LineFormat;
  readonly coils = times(SIZE, () => false);
  readonly registers = times(SIZE, (index) => 100 + index);

  constructor(private readonly setup: SimulatorSetup) {
    this.format = setup.format;
  }

  hear(burst: Burst): Answer[] {
    return answerAsSlave(this.setup.address, burst, (code, data) => this.serve(code, data));
  }

  private serve(code: number, data: Buffer): SlaveReply {
    const [start, second] = [data.readUInt16BE(0), data.readUInt16BE(2)];
    const count = code === 5 || code === 6 ? 1 : second;
    if (![1, 2, 3, 4, 5, 6, 15, 16].includes(code)) return 1;
    if (start + count > SIZE) return 2;
    const counted = (bytes: number[]): number[] => [bytes.length, ...bytes];
    if (code === 1) return counted(packBits(this.coils.slice(start, start + count)));
    if (code === 2) return counted(packBits(times(count, (index) => wander(0, 1, start + index) > 0)));
    if (code === 3) return counted(words(...this.registers.slice(start, start + count)));
    if (code === 4) return counted(words(...times(count, (index) => Math.round(wander(500, 40, start + index)))));
    if (code === 5) this.coils[start] = second === 0xff00;
    if (code === 6) this.registers[start] = second;
    if (code === 15) this.coils.splice(start, count, ...unpackBits(data.subarray(5), count));
    if (code === 16) this.registers.splice(start, count, ...wordsOf(data.subarray(5)));
    return [...data.subarray(0, 4)];
  }
}
