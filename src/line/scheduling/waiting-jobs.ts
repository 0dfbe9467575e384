import { nowMs } from '../clock';
import { PRIORITIES, remove, type Job, type Priority } from './job';

/** The jobs that have not started, and the limit on their wait. */
export class WaitingJobs {
  /** Oldest first. */
  readonly jobs = new Set<Job>();
  /** Those that are no polls. */
  private readonly messages: Record<Priority, Job[]> = { high: [], normal: [], low: [] };
  private timer: NodeJS.Timeout | undefined;
  private stoppedAtMs: number | undefined;
  private stoppedForMs = 0;

  constructor(
    private readonly maxWaitMs: number,
    private readonly expire: (job: Job) => void,
  ) {}

  get messageCount(): number {
    return this.messages.high.length + this.messages.normal.length + this.messages.low.length;
  }

  /** The newest message of the lowest priority, if that is lower than this one. */
  newestBelow(priority: Priority): Job | undefined {
    const lower = PRIORITIES.slice(PRIORITIES.indexOf(priority) + 1);
    return lower.map((name) => this.messages[name].at(-1)).findLast((job) => job !== undefined);
  }

  add(job: Job): void {
    if (!job.terms.isPoll) this.messages[job.terms.priority].push(job);
    job.expiresAtMs = (this.stoppedAtMs ?? job.submittedAtMs) - this.stoppedForMs + this.maxWaitMs;
    this.jobs.add(job);
    if (!this.timer) this.sweep();
  }

  remove(job: Job): void {
    if (this.jobs.delete(job) && !job.terms.isPoll) remove(this.messages[job.terms.priority], job);
    if (this.jobs.size === 0) this.disarm();
  }

  /** Time behind a stream does not count. */
  stopClock(stopped: boolean): void {
    const atMs = nowMs();
    this.stoppedForMs += atMs - (this.stoppedAtMs ?? atMs);
    this.stoppedAtMs = stopped ? atMs : undefined;
    this.sweep();
  }

  private disarm(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private sweep(): void {
    this.disarm();
    if (this.stoppedAtMs !== undefined) return;
    for (const job of this.jobs) {
      const leftMs = job.expiresAtMs - (nowMs() - this.stoppedForMs);
      if (leftMs > 0) return void (this.timer ??= setTimeout(() => this.sweep(), Math.ceil(leftMs)));
      this.expire(job);
    }
  }
}
