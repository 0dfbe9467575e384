import type { PlantroomError } from '../../catalogue/errors';
import * as errors from '../errors';
import { remove, type Job } from './job';
import { Locks } from './locks';
import { ReadyQueue } from './ready-queue';
import { WaitingJobs } from './waiting-jobs';

/** An operation keeps its place for this many steps. After that it is long, and takes turns with the polls. */
const SHORT_OPERATION_STEPS = 4;

/** Decides which job has the wire. A job keeps it until it ends or asks for its next turn. */
export class Scheduler {
  readonly waiting: WaitingJobs;
  private readonly ready = new ReadyQueue();
  private readonly running: Job[] = [];
  /** Each owner's messages in order. Only the first is ready or running. */
  private readonly messagesByOwner = new WeakMap<object, Job[]>();
  private readonly locks = new Locks();
  private active: Job | undefined;
  private paused = true;
  private nextOrder = 0;

  /** `beforeDispatch` is called whenever the wire is free, and may pause the scheduler. */
  constructor(
    private readonly queueLimit: number,
    maxWaitSeconds: number,
    private readonly beforeDispatch: () => void,
  ) {
    this.waiting = new WaitingJobs(maxWaitSeconds * 1000, (job) => {
      this.withdraw(job, errors.expired(maxWaitSeconds));
      this.dispatch();
    });
  }

  /** Waiting and running. */
  get jobCount(): number {
    return this.waiting.size + this.running.length;
  }

  submit(job: Job): void {
    // Polls never pile up, and a flood of messages must not shut out a fire panel's.
    if (!job.terms.isPoll && this.waiting.messageCount >= this.queueLimit) {
      const displaced = this.waiting.newestBelow(job.terms.priority);
      if (!displaced) return job.fail(errors.queueFull(this.queueLimit));
      this.withdraw(displaced, errors.queueFull(this.queueLimit));
    }
    job.order = this.nextOrder++;
    this.waiting.add(job);
    const messages = this.messagesOf(job);
    if (!messages || messages.push(job) === 1) this.ready.add(job);
    this.dispatch();
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.dispatch();
  }

  /** Resolves when the job may take a step. `giveWay` lets everything that is waiting at its priority go first. */
  turn(job: Job, giveWay: boolean): Promise<void> | undefined {
    if (job.turns++ === 0 && this.active === job) return undefined;
    if (giveWay || job.turns > SHORT_OPERATION_STEPS) [job.rank, job.order] = [job.pollRank, this.nextOrder++];
    return new Promise((resume) => {
      job.resume = resume;
      this.ready.add(job);
      this.leaveWire(job);
    });
  }

  /** The job waits while other work has the wire. */
  pause(job: Job, durationMs: number): Promise<void> {
    this.leaveWire(job);
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, job.aborted ? 0 : Math.ceil(durationMs));
      job.endPause = () => resolve(clearTimeout(timer));
    });
  }

  /** After a success, the next job sends its request within this call. A run of failures would nest too deep. */
  end(job: Job, hasSucceeded: boolean): void {
    remove(this.running, job);
    this.unblockOthers(job);
    this.leaveWire(job, hasSucceeded);
  }

  private leaveWire(job: Job, atOnce = false): void {
    if (this.active === job) this.active = undefined;
    this.dispatch(atOnce);
  }

  /** Ends the chosen jobs. Resolves when those that were already changing a device have reported. */
  async cancel(error: PlantroomError, owner?: object): Promise<void> {
    const chosen = (job: Job): boolean => owner === undefined || job.terms.owner === owner;
    for (const job of this.waiting.jobs.filter(chosen)) this.withdraw(job, error);
    const running = this.running.filter(chosen);
    for (const job of running) {
      job.cancelled ??= error;
      if (!job.committed) job.fail(error);
      if (!job.committed || job.aborted) job.endPause?.();
    }
    this.dispatch();
    for (const job of running) if (job.committed) await job.ended;
  }

  /** The line has gone: no job that exists now sends anything, even if the line comes back. */
  abort(error: PlantroomError): void {
    for (const job of this.running) job.aborted ??= error;
    void this.cancel(error);
  }

  private withdraw(job: Job, error: PlantroomError): void {
    this.waiting.remove(job);
    this.ready.remove(job);
    this.unblockOthers(job);
    job.fail(error);
  }

  /** Readies the jobs that were waiting for this one. */
  private unblockOthers(job: Job): void {
    for (const other of this.locks.release(job)) this.ready.add(other);
    const messages = this.messagesOf(job);
    if (messages?.[0] === job && messages[1]) this.ready.add(messages[1]);
    if (messages) remove(messages, job);
  }

  private messagesOf({ terms: { owner, isPoll } }: Job): Job[] | undefined {
    return isPoll ? undefined : (this.messagesByOwner.get(owner) ?? this.messagesByOwner.set(owner, []).get(owner));
  }

  /** Unless `atOnce`, a job starts when its caller's present task is over, so that a burst of writes can be merged. */
  private dispatch(atOnce = false): void {
    if (!this.active && !this.paused && this.jobCount > 0) this.beforeDispatch();
    while (!this.active && !this.paused) {
      const job = this.ready.take();
      if (!job) return;
      if (!job.resume && !this.locks.acquire(job)) continue;
      this.active = job;
      if (job.resume) return job.resume();
      this.waiting.remove(job);
      this.running.push(job);
      job.ended = atOnce ? job.start(job) : Promise.resolve(job).then(job.start);
    }
  }
}
