import type { DeviceState } from './health/device-state';
import type { EchoSetting } from './exchange/echo';
import { characterMs, type LineFormat } from './format';
import type { Protocol, Request } from './request';
import type { Transport } from './transports/transport';

export interface LineOptions {
  readonly format: LineFormat;
  readonly echo: EchoSetting;
  readonly replyTimeoutMs?: number;
  readonly gapMs?: number;
  readonly retries: number;
  readonly queueLimit: number;
  readonly maxWaitSeconds: number;
}

export interface Target {
  readonly protocol: Protocol;
  readonly address: number;
  /** Where the device differs from the line's settings. */
  readonly format?: Partial<LineFormat>;
  /** The least silence before each of its frames. */
  readonly gapMs?: number;
}

export interface Timing {
  readonly format: LineFormat;
  readonly byteMs: number;
  /** Before the request, counted from the last byte on the wire. */
  readonly silenceMs: number;
  /** Before the request after it, whatever that one's protocol. */
  readonly silenceAfterMs: number;
  readonly replyMs: number;
}

export const formatFor = (options: LineOptions, { format, protocol }: Omit<Target, 'address'>): LineFormat => ({
  ...options.format,
  ...format,
  ...protocol.format,
});

/** The format and timing of one node's frames to one device, worked out once. */
export class Link {
  readonly timing: Timing;

  constructor(
    private readonly options: LineOptions,
    private readonly transport: Transport,
    readonly target: Target,
    readonly device: DeviceState,
  ) {
    this.timing = this.workOut(formatFor(options, target), undefined, false);
  }

  timingFor(request: Request<unknown>): Timing {
    const skipsGap = this.target.protocol.followsAtOnce?.(request) === true;
    const isUsual = !skipsGap && request.replyMs === undefined;
    return isUsual ? this.timing : this.workOut(this.timing.format, request.replyMs, skipsGap);
  }

  private workOut(format: LineFormat, ownReplyMs: number | undefined, skipsGap: boolean): Timing {
    const { protocol, gapMs = 0 } = this.target;
    const { replyTimeoutMs, gapMs: lineGapMs = 0 } = this.options;
    const { allowanceMs, kind } = this.transport;
    // A Modbus TCP gateway keeps the silences of its serial side by itself.
    const silenceMs = kind === 'modbus-tcp' ? 0 : protocol.silenceMs(format);
    return {
      format,
      byteMs: characterMs(format),
      silenceMs: skipsGap ? silenceMs : Math.max(silenceMs, gapMs, lineGapMs),
      silenceAfterMs: protocol.silenceEndsFrames ? silenceMs : 0,
      replyMs:
        ownReplyMs === undefined
          ? (replyTimeoutMs ?? protocol.replyMs + allowanceMs)
          : Math.max(replyTimeoutMs ?? 0, ownReplyMs + allowanceMs),
    };
  }
}
