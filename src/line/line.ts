import { EventEmitter } from 'node:events';
import { asPlantroomError, hasCode, PlantroomError } from '../catalogue/errors';
import { joinTexts, t } from '../catalogue/text';
import { nowMs } from './alarm';
import { Backlog } from './backlog';
import { EchoDetector, type EchoSetting } from './echo';
import * as faults from './faults';
import type { LineFormat } from './format';
import { leaveHandover, takeHandover } from './handover';
import { Job, type JobTerms } from './job';
import { Link } from './link';
import { LoadMeter } from './load';
import { Outbox } from './outbox';
import type { Protocol } from './request';
import { Scheduler } from './scheduler';
import { Session, type Progress } from './session';
import { Station, stationKey } from './station';
import { Tracer, type FrameListener } from './trace';
import type { Transport } from './transports/transport';
import { Wire } from './wire';

/** How long a closing line lets a write finish and be read back. */
const CLOSE_GRACE_MS = 5000;
/** Above this load from healthy devices, offline ones together get a tenth of the time at most. */
const BUSY_LOAD = 0.2;
const OFFLINE_SHARE = 0.1;

export interface LineOptions {
  readonly format: LineFormat;
  readonly echo: EchoSetting;
  readonly replyTimeoutMs?: number;
  readonly retries: number;
  readonly queueLimit: number;
  readonly maxWaitSeconds: number;
}

export interface Target {
  readonly protocol: Protocol;
  readonly address: number;
  /** Where the device differs from the line's settings. */
  readonly format?: Partial<LineFormat>;
}

export interface Work<T> extends JobTerms {
  readonly target: Target;
  /** A scan's guess: tried once, and silence is no fault. */
  readonly tentative?: boolean;
  /** A person is waiting to see what happens, so an offline device is tried at once. */
  readonly insists?: boolean;
  readonly onFrame?: FrameListener;
  /** Told how long each of its exchanges took. */
  readonly onWireTime?: (durationMs: number) => void;
  run(session: Session): Promise<T>;
  /** Called when the result is certain to be delivered, before any other work starts. */
  onResult?(result: T): void;
}

/** Errors that promise "not carried out" or only "no reply", which is too little once a change has been sent. */
function afterChange(error: PlantroomError): PlantroomError {
  const isSilentOnOutcome = hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'LINE_DOWN', 'CLOSED', 'INTERNAL_ERROR');
  if (!isSilentOnOutcome || error.details.notApplied) return error;
  const warning = t(
    'The change was sent, but may or may not have taken effect. Check the device before repeating it.',
    'Изменение отправлено, но выполнено ли оно, неизвестно. Проверьте прибор, прежде чем повторять.',
  );
  return new PlantroomError('OUTCOME_UNKNOWN', joinTexts([warning, error.text]));
}

/** One wire and the work that shares it. It knows no protocol. */
export class Line extends EventEmitter<{ state: []; device: [Station] }> {
  readonly link: Link;
  readonly wire: Wire;
  readonly scheduler: Scheduler;
  readonly tracer = new Tracer();
  readonly load = new LoadMeter();
  readonly answeredLoad = new LoadMeter();
  private readonly outbox = new Outbox();
  private readonly stations = new Map<string, Station>();
  private readonly backlogs = new Map<string, Backlog>();
  /** The wire that it has had open, if any. */
  private endpoint: string | undefined;
  private stopping: PlantroomError | undefined;
  /** Releasing, resuming and closing run one after another. */
  private transitions: Promise<void> = Promise.resolve();

  constructor(
    transport: Transport,
    readonly options: LineOptions,
  ) {
    super();
    this.setMaxListeners(0);
    this.link = new Link(transport, options.format, {
      data: (chunk) => this.wire.received(chunk),
      changed: () => this.linkChanged(),
    });
    this.scheduler = new Scheduler(options.queueLimit, options.maxWaitSeconds, () => {
      if (this.link.seemsStale && !this.stopping) void this.link.open();
    });
    this.wire = new Wire(this.link, new EchoDetector(options.echo), this.tracer, (streaming) =>
      this.scheduler.waiting.stopClock(streaming),
    );
  }

  /** Opens the port, or takes it back after `release`. Resolves when the attempt has ended. */
  open(): Promise<void> {
    const attempt = this.transitions.then(() => {
      if (this.link.state === 'open' || this.link.state === 'closed') return undefined;
      this.stopping = undefined;
      return { opened: this.link.open() };
    });
    this.transitions = attempt.then(() => undefined);
    return attempt.then((started) => started?.opened);
  }

  release(): Promise<void> {
    return this.stop('released', faults.released());
  }

  async close(): Promise<void> {
    await this.stop('closed', faults.closed());
    if (this.endpoint !== undefined) leaveHandover(this.endpoint, { backlogs: this.backlogs, hold: this.wire.hold });
  }

  /** Ends an owner's work with `CLOSED`. Resolves when all of it has ended. */
  cancel(owner: object): Promise<void> {
    return this.endWork(faults.closed(), owner);
  }

  /** Settles exactly once, and rejects only with a `PlantroomError`. */
  submit<T>(work: Work<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const fault = this.stopping ?? this.link.fault;
      if (fault) return reject(fault);
      let ended = false;
      const fail = (error: unknown): void => {
        ended = true;
        this.outbox.post(() => reject(asPlantroomError(error)), false);
      };
      const succeed = (result: T): void => {
        if (!ended) work.onResult?.(result);
        this.outbox.post(() => resolve(result), this.scheduler.jobCount > 1);
      };
      const start = (job: Job): Promise<void> => this.carryOut(work, job).then(succeed).catch(fail);
      this.scheduler.submit(new Job(work, nowMs(), start, fail));
    });
  }

  station({ protocol, address }: Pick<Target, 'protocol' | 'address'>): Station {
    const key = stationKey(protocol, address);
    let station = this.stations.get(key);
    if (!station) {
      station = new Station(
        protocol,
        address,
        this.backlog(key),
        (changed) => changed.type && this.emit('device', changed),
      );
      this.stations.set(key, station);
    }
    return station;
  }

  formatFor({ format, protocol }: Target): LineFormat {
    return { ...this.options.format, ...format, ...protocol.format };
  }

  stationsOf(protocol: Protocol): Station[] {
    return [...this.stations.values()].filter((station) => station.protocol.name === protocol.name);
  }

  private async carryOut<T>(work: Work<T>, job: Job): Promise<T> {
    const station = this.station(work.target);
    const goesThrough = work.insists || work.tentative || (!work.isPoll && this.scheduler.jobCount === 1);
    const isTrial = station.offline && !goesThrough;
    if (isTrial && !this.isDue(station)) throw faults.deviceOffline();
    const retries = work.tentative ? 0 : this.options.retries;
    const progress: Progress = {
      job,
      retries,
      isTentative: work.tentative,
      onFrame: work.onFrame,
      onWireTime: work.onWireTime,
      changesSent: 0,
      isTrial,
    };
    try {
      return await work.run(new Session(this, work.target, progress));
    } catch (error) {
      if (progress.failure && !job.aborted) station.operationFailed();
      throw progress.changesSent > 0 ? afterChange(asPlantroomError(error)) : error;
    }
  }

  private isDue(station: Station): boolean {
    if (!station.isDue(0)) return false;
    if (this.answeredLoad.share < BUSY_LOAD) return true;
    const roundMs = [...this.stations.values()].reduce(
      (sum, other) => sum + (other.offline ? other.trialCostMs : 0),
      0,
    );
    return station.isDue(roundMs / OFFLINE_SHARE);
  }

  /** Work has not ended for its caller while the outbox holds its result. */
  private endWork(reason: PlantroomError, owner?: object): Promise<void> {
    return this.scheduler.cancel(reason, owner).then(() => this.outbox.flush());
  }

  private stop(state: 'released' | 'closed', reason: PlantroomError): Promise<void> {
    this.stopping = reason;
    const finished = this.endWork(reason);
    return (this.transitions = this.transitions.then(async () => {
      if (this.link.state === 'closed') return;
      let timer: NodeJS.Timeout | undefined;
      await Promise.race([finished, new Promise((resolve) => (timer = setTimeout(resolve, CLOSE_GRACE_MS)))]);
      clearTimeout(timer);
      await Promise.all([this.link.stop(state), finished]);
    }));
  }

  private backlog(key: string): Backlog {
    const backlog = this.backlogs.get(key) ?? new Backlog();
    this.backlogs.set(key, backlog);
    return backlog;
  }

  private takeOver(): void {
    this.endpoint = this.link.transport.endpoint?.();
    const handover = this.endpoint === undefined ? undefined : takeHandover(this.endpoint);
    for (const [key, earlier] of handover?.backlogs ?? []) this.backlog(key).inherit(earlier);
    this.wire.hold ??= handover?.hold;
  }

  private linkChanged(): void {
    const { state, fault } = this.link;
    this.wire.linkChanged();
    if (state === 'open') this.takeOver();
    if (fault) {
      this.scheduler.abort(fault);
      for (const station of this.stations.values()) station.dialects.clear();
    }
    this.scheduler.setPaused(state === 'opening');
    this.emit('state');
  }
}
