import type { NodeAPI } from 'node-red';
import { isObject, own } from '../catalogue/json';
import { inputsOf, type OperationSpec } from '../catalogue/operation';
import type { Message } from './runtime';

const MASK = '***';

/** Takes a key or password out of a message that goes on to other nodes, even from a node that is set up wrongly. */
export function maskSecrets(RED: NodeAPI, operation: OperationSpec, args: unknown, msg: Message): void {
  if (operation.kind === 'read') return;
  for (const [name, field] of Object.entries(inputsOf(operation))) {
    if (!field.secret) continue;
    const source = isObject(args) ? own(args, name) : undefined;
    try {
      if (isObject(source) && source.type === 'msg')
        RED.util.setMessageProperty(msg, String(source.value), MASK, false);
    } catch {
      // A property that cannot be named was not read either.
    }
    // All of it, since a misspelt name holds the same secret.
    if (msg.payload !== undefined) msg.payload = MASK;
  }
}
