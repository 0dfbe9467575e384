import { nowMs } from '../clock';

const sleeper = new Int32Array(new SharedArrayBuffer(4));
/** Timers count whole milliseconds, and may fire up to one late. */
const TIMER_STEP_MS = 1;

/**
 * The one timer of a wire, for a silence or for a reply. It may go off early, so its users check the time. That lets
 * one of Node's timers serve many exchanges: stopping it for each would hold up the next request.
 */
export class WireTimer {
  private action: (() => void) | undefined;
  private timeout: NodeJS.Timeout | undefined;
  private dueAtMs = Infinity;

  /** `exact` sleeps the thread through the last millisecond, which timers cannot divide and spinning would burn. */
  set(atMs: number, action: () => void, exact = false): void {
    this.action = action;
    if (!exact && this.dueAtMs <= atMs) return;
    clearTimeout(this.timeout);
    if (exact && atMs - nowMs() < TIMER_STEP_MS * 1.25) Atomics.wait(sleeper, 0, 0, Math.max(0, atMs - nowMs()));
    const leftMs = Math.max(0, atMs - nowMs());
    const delayMs = exact ? Math.max(1, Math.floor(leftMs - TIMER_STEP_MS / 4)) : Math.ceil(leftMs);
    this.dueAtMs = atMs;
    if (exact && leftMs === 0) this.fireAfterInput();
    else this.timeout = setTimeout(() => this.fireAfterInput(), delayMs);
  }

  clear(): void {
    this.action = undefined;
  }

  /** Goes off now, and leaves no timer of Node's behind. */
  fire(): void {
    const { action } = this;
    clearTimeout(this.timeout);
    this.dueAtMs = Infinity;
    this.action = undefined;
    action?.();
  }

  /** Input is polled between timers and immediates, so a stalled event loop is not mistaken for silence. */
  private fireAfterInput(): void {
    const { action } = this;
    this.dueAtMs = Infinity;
    if (action) setImmediate(() => this.action === action && this.fire());
  }
}
