import type { Backlog } from './backlog';
import type { Hold } from './wire';

/** What may still be on the wire when a line closes. The line that a deploy puts in its place must know of it. */
export interface Handover {
  readonly backlogs: Map<string, Backlog>;
  readonly hold?: Hold;
}

const handovers = new Map<string, Handover>();

export function leaveHandover(endpoint: string, { backlogs, hold }: Handover): void {
  const open = new Map([...backlogs].filter(([, backlog]) => backlog.size > 0));
  if (open.size > 0 || hold) handovers.set(endpoint, { backlogs: open, hold });
}

export function takeHandover(endpoint: string): Handover | undefined {
  const handover = handovers.get(endpoint);
  handovers.delete(endpoint);
  return handover;
}
