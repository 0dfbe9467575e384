import type { DeviceType } from './common/device';
import { mc1202i } from './mc1202i';
import { modbusDevice } from './modbus';
import { rtm03a } from './rtm-03a';
import { trm3x } from './trm3x';
import { vtr } from './vtr';
import { yakhont4i } from './yakhont-4i';

export const DEVICE_TYPES: readonly DeviceType[] = [rtm03a, trm3x, vtr, yakhont4i, mc1202i, modbusDevice];

export function deviceType(name: string): DeviceType {
  const type = DEVICE_TYPES.find((candidate) => candidate.name === name);
  if (!type) throw new Error(`no device type ${name}`);
  return type;
}
