import { nowMs } from '../clock';

const sleeper = new Int32Array(new SharedArrayBuffer(4));
/** Timers count whole milliseconds, and may fire up to one late. */
const TIMER_STEP_MS = 1;

/** The one timer of a wire, for a silence or for a reply. It may go off early, so its users check the time. */
export class WireTimer {
  private action: (() => void) | undefined;
  private timeout: NodeJS.Timeout | undefined;

  /** `exact` sleeps the thread through the last millisecond, which timers cannot divide and spinning would burn. */
  set(atMs: number, action: () => void, exact = false): void {
    this.clear();
    this.action = action;
    if (exact && atMs - nowMs() < TIMER_STEP_MS * 1.25) Atomics.wait(sleeper, 0, 0, Math.max(0, atMs - nowMs()));
    const leftMs = Math.max(0, atMs - nowMs());
    const delayMs = exact ? Math.max(1, Math.floor(leftMs - TIMER_STEP_MS / 4)) : Math.ceil(leftMs);
    // Input is polled between timers and immediates, so a stalled event loop is not mistaken for silence.
    const afterInput = (): void => void setImmediate(() => this.action === action && this.fire());
    if (exact && leftMs === 0) afterInput();
    else this.timeout = setTimeout(afterInput, delayMs);
  }

  fire(): void {
    const { action } = this;
    this.clear();
    action?.();
  }

  clear(): void {
    clearTimeout(this.timeout);
    this.action = this.timeout = undefined;
  }
}
