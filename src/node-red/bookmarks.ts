import type { Node } from 'node-red';
import { messageOf, PlantroomError } from '../catalogue/errors';
import type { Json } from '../catalogue/json';
import { t } from '../catalogue/text';
import type { Bookmark } from '../devices/common/device';

/** A node's positions in archives. They live in its context, so a persistent store carries them over a restart. */
export class Bookmarks {
  /** A store may be slow, and the next read must see the last write. */
  saved: Promise<void> = Promise.resolve();

  constructor(private readonly node: Node) {}

  for(operation: string, address: number): Bookmark {
    const key = `position_${operation.replaceAll('-', '_')}_${address}`;
    const context = this.node.context();
    return {
      read: async () => {
        await this.saved;
        return new Promise((resolve, reject) => {
          context.get(key, (error, position) =>
            error ? reject(storeFailed(error)) : resolve(position as Json | undefined),
          );
        });
      },
      write: (position) => {
        const save = (): Promise<void> =>
          new Promise((resolve, reject) => context.set(key, position, (error) => (error ? reject(error) : resolve())));
        this.saved = this.saved.then(save).catch((error: unknown) => this.node.error(storeFailed(error)));
      },
    };
  }
}

const storeFailed = (error: unknown): PlantroomError =>
  new PlantroomError(
    'INVALID_CONFIG',
    t(
      `The context store that keeps the onlyNew position failed: ${messageOf(error)}. Check contextStorage in Node-RED's settings.`,
      `Сбой хранилища контекста, в котором хранится позиция onlyNew: ${messageOf(error)}. Проверьте contextStorage в настройках Node-RED.`,
    ),
  );
