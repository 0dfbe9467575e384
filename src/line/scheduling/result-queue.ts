const DELAY_MS = 1;

/**
 * Tells callers how their work ended, in order. Passing a result through a flow takes as long as several bytes at
 * 115200 baud, so while other work runs, that is put off until the system has passed on its request.
 */
export class ResultQueue {
  private readonly pending: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;

  add(deliver: () => void): void {
    this.pending.push(deliver);
  }

  flushSoon(): void {
    if (this.pending.length > 0) this.timer ??= setTimeout(() => this.deliverAll(), DELAY_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.deliverAll();
  }

  private deliverAll(): void {
    this.timer = undefined;
    for (const deliver of this.pending.splice(0)) deliver();
  }
}
