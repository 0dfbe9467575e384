import type { Node, NodeAPI } from 'node-red';
import { collectInputs } from '../catalogue/arguments';
import { labelOf, type ValuesOf } from '../catalogue/fields';
import { isList, type JsonObject } from '../catalogue/json';
import { asConfig } from '../catalogue/parse';
import { t } from '../catalogue/text';
import type { Headline } from '../devices/common/device';
import { stateField } from '../plant/statistics';
import { TOOL, type ToolCall, type ToolOperation } from '../plant/tool';
import { OperationNode, type NodeKind, type Task } from './operation-node';
import type { Config } from './runtime';

function headline({ state, load, devices, warnings, enabled }: JsonObject): Headline | undefined {
  if (enabled !== undefined) return { text: enabled ? t('on', 'включено') : t('paused', 'приостановлено') };
  if (typeof load !== 'number')
    return isList(devices) ? { text: t(`found ${devices.length}`, `найдено: ${devices.length}`) } : undefined;
  if (state !== 'open') return { text: labelOf(stateField, state), level: 'alarm' };
  const percent = Math.round(100 * load);
  return {
    text: t(`load ${percent}%`, `загрузка ${percent}%`),
    level: isList(warnings) && warnings.length > 0 ? 'warning' : undefined,
  };
}

const toolKind: NodeKind<ToolOperation> = {
  ...TOOL,
  defaultOperation: 'read-statistics',
  connect(host, { plant }, args) {
    const call: ToolCall = {
      plant,
      language: host.language,
      progress: (text) => host.light.progress(text),
      emit: (operation, payload) => host.emit(operation, payload),
      running: new Map(),
    };
    const run = ({
      operation,
      configured,
      payload,
    }: Pick<Task<ToolOperation>, 'operation' | 'configured' | 'payload'>): JsonObject | Promise<JsonObject> =>
      operation.run(call, collectInputs(operation, configured, payload).args as ValuesOf<never>);
    const { operation } = host;
    if (operation?.isStream)
      void asConfig(() => run({ operation, configured: args.literals(operation), payload: undefined }));
    plant.start();
    return {
      addressFor: () => undefined,
      showAddress: (address) => address,
      perform: async (task) => run(task),
      headline,
      close: () => Promise.resolve(call.running.forEach((stop) => stop())),
    };
  },
};

export function toolNode(RED: NodeAPI): void {
  RED.nodes.registerType(TOOL.name, function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new OperationNode(RED, this, config, toolKind);
  });
}
