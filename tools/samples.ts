// Sample results, made by running each operation's example on the simulator. The clock is fake, so they never vary.
import { install } from '@sinonjs/fake-timers';
import { collectInputs } from '../src/catalogue/arguments';
import type { ValuesOf } from '../src/catalogue/fields';
import type { JsonObject } from '../src/catalogue/json';
import { deviceType } from '../src/devices';
import type { DeviceType, Operation } from '../src/devices/common/device';
import { Client } from '../src/plant/client';
import { parseLineSettings, Plant } from '../src/plant/plant';
import type { ToolOperation } from '../src/plant/tool';

async function onSimulator(work: (plant: Plant) => Promise<JsonObject>): Promise<JsonObject> {
  const clock = install({
    now: new Date('2026-12-20T11:30:45+03:00'),
    toFake: ['Date', 'performance', 'setTimeout', 'clearTimeout', 'setImmediate'],
  });
  try {
    const plant = new Plant(parseLineSettings({ transport: 'simulator', timeZone: 'Europe/Minsk' }));
    const [result] = await Promise.all([work(plant).finally(() => plant.line.close()), clock.tickAsync(600_000)]);
    return result;
  } finally {
    clock.uninstall();
  }
}

const join = (plant: Plant, type: DeviceType, settings?: JsonObject): Client =>
  new Client(plant, type, {
    address: type.address.example,
    allowDangerous: true,
    ...type.exampleSettings,
    ...settings,
  }).join();

const runExample = (client: Client, operation: Operation): Promise<JsonObject> =>
  client.perform({ operation, address: client.addressFor(undefined), payload: operation.example });

export const deviceSample = (type: DeviceType, operation: Operation): Promise<JsonObject> =>
  onSimulator(async (plant) => {
    const client = join(plant, type, operation.exampleNeeds?.settings);
    for (const name of operation.exampleNeeds?.operations ?? []) await runExample(client, client.operation(name));
    return runExample(client, operation);
  });

export const toolSample = (operation: ToolOperation): Promise<JsonObject> =>
  onSimulator(async (plant) => {
    const emitted: JsonObject[] = [];
    const call = {
      plant,
      language: 'en',
      progress: () => undefined,
      emit: (_: string, payload: JsonObject) => emitted.push(payload),
      running: new Map<string, () => void>(),
    } as const;
    const run = async (): Promise<JsonObject> =>
      operation.run(call, collectInputs(operation, {}, operation.example).args as ValuesOf<never>);
    if (operation.isStream) await run();
    const panel = join(plant, deviceType('yakhont-4i'));
    join(plant, deviceType('mc1202i'));
    await runExample(panel, panel.operation('read-status'));
    return emitted.at(-1) ?? run();
  });
