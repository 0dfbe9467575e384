import { nowMs } from '../clock';
import { PRIORITIES, remove, type Job, type Priority } from './job';

/** The jobs that have not started, and the limit on their wait. */
export class WaitingJobs {
  /** Oldest first. */
  readonly jobs: Job[] = [];
  /** How many of them are no polls. */
  private readonly messages: Record<Priority, number> = { high: 0, normal: 0, low: 0 };
  private timer: NodeJS.Timeout | undefined;
  private stoppedAtMs: number | undefined;
  private stoppedForMs = 0;

  constructor(
    private readonly maxWaitMs: number,
    private readonly expire: (job: Job) => void,
  ) {}

  get messageCount(): number {
    return this.messages.high + this.messages.normal + this.messages.low;
  }

  /** The newest message of the lowest priority, if that is lower than this one. */
  newestBelow(priority: Priority): Job | undefined {
    const lowest = PRIORITIES.slice(PRIORITIES.indexOf(priority) + 1).findLast((name) => this.messages[name] > 0);
    return lowest && this.jobs.findLast(({ terms }) => terms.priority === lowest && !terms.isPoll);
  }

  add(job: Job): void {
    if (!job.terms.isPoll) this.messages[job.terms.priority]++;
    job.expiresAtMs = (this.stoppedAtMs ?? job.submittedAtMs) - this.stoppedForMs + this.maxWaitMs;
    this.jobs.push(job);
    if (!this.timer) this.sweep();
  }

  remove(job: Job): void {
    if (remove(this.jobs, job) && !job.terms.isPoll) this.messages[job.terms.priority]--;
    if (this.jobs.length === 0) this.disarm();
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
    while (this.jobs[0] && this.stoppedAtMs === undefined) {
      const leftMs = this.jobs[0].expiresAtMs - (nowMs() - this.stoppedForMs);
      if (leftMs > 0) return void (this.timer ??= setTimeout(() => this.sweep(), Math.ceil(leftMs)));
      this.expire(this.jobs[0]);
    }
  }
}
