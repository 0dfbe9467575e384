import type { Node, NodeAPI } from 'node-red';
import { PlantroomError } from '../catalogue/errors';
import { isList, mapValues, type JsonObject } from '../catalogue/json';
import { t } from '../catalogue/text';
import { deviceType } from '../devices';
import type { DeviceType, Headline, Operation } from '../devices/common/device';
import { Client } from '../plant/client';
import { Bookmarks } from './bookmarks';
import { OperationNode, type NodeKind, type Performer } from './operation-node';
import type { Config } from './runtime';

export type DeviceNode = Node & { client?: Client; credentials?: Record<string, string | undefined> };

function generalHeadline({ records, changes, dryRun }: JsonObject): Headline | undefined {
  if (isList(records)) return { text: t(`${records.length} records`, `записей: ${records.length}`) };
  if (!isList(changes)) return undefined;
  return {
    text: dryRun
      ? t(`${changes.length} would change`, `отличий: ${changes.length}`)
      : t(`${changes.length} changed`, `изменено: ${changes.length}`),
  };
}

const deviceKind = (type: DeviceType): NodeKind<Operation> => ({
  name: type.name,
  operations: type.operations,
  defaultOperation: type.operations[0]?.name ?? '',
  connect(host, line): Performer<Operation> {
    const node: DeviceNode = host.node;
    const client = new Client(line.plant, type, host.config, node.credentials);
    if (host.periodMs > 0 && client.address === undefined) {
      throw new PlantroomError(
        'INVALID_CONFIG',
        t('address must be filled in when intervalSeconds is.', 'Если задан intervalSeconds, нужно заполнить address.'),
      );
    }
    node.client = client.join();
    line.review();
    const bookmarks = new Bookmarks(node);
    return {
      addressFor: (offered) => client.addressFor(offered),
      showAddress: (address) => type.address.show(address),
      async perform({ address = 0, ...task }) {
        let wireMs = 0;
        const result = await client.perform({
          ...task,
          address,
          bookmark: bookmarks.for(task.operation.name, address),
          progress: (text) => host.light.progress(text),
          onWireTime: (durationMs) => (wireMs += durationMs),
        });
        if (task.isPoll) client.notePoll(wireMs / host.periodMs);
        return result;
      },
      headline: (result) => generalHeadline(result) ?? type.headline?.(result),
      close: () => client.leave().then(() => bookmarks.saved),
    };
  },
});

/** The one factory for all device nodes. */
export const deviceNode =
  (name: string) =>
  (RED: NodeAPI): void => {
    const type = deviceType(name);
    const kind = deviceKind(type);
    const credentials = mapValues(type.credentials ?? {}, () => ({ type: 'password' as const }));
    RED.nodes.registerType(
      name,
      function (this: Node, config: Config) {
        RED.nodes.createNode(this, config);
        new OperationNode(RED, this, config, kind);
      },
      type.credentials && { credentials },
    );
  };
