import type { LineFormat } from '../format';

export interface Signals {
  readonly rts: boolean;
  readonly dtr: boolean;
}

export interface ConnectionEvents {
  /** The chunk may be overwritten once this returns. */
  data(chunk: Buffer): void;
  /** At most once, with a `LINE_DOWN` error, and never after `close`. */
  lost(error: Error): void;
}

/**
 * One opening of a port or socket. After `lost` or `close` it sends nothing more, and nothing waits for a reopening.
 * `Port` never lets the calls that return a promise overlap.
 */
export interface Connection {
  /** Never throws: a failure is reported through `lost`. */
  write(bytes: Buffer): void;
  /** Resolves once the format is in force. After `UNSUPPORTED`, part of it may be. */
  setFormat(format: LineFormat): Promise<void>;
  /** Resolves once both lines have these levels. Rejects with `UNSUPPORTED` where there are no such lines. */
  setSignals(signals: Signals): Promise<void>;
  /** Frees the port. Never rejects. */
  close(): Promise<void>;
}

export interface Transport {
  /** The path or `host:port`, for texts. */
  readonly name: string;
  /** The same for every name of one wire, whose state outlives a redeploy. */
  endpoint?(): string;
  readonly kind: 'serial' | 'tcp' | 'rfc2217' | 'modbus-tcp' | 'simulator';
  /** Added to a manual's reply time, for USB or network delay. */
  readonly allowanceMs: number;
  /** Rejects with `LINE_DOWN` or `INVALID_CONFIG`, giving the cause and the cure. An abort makes it, or a later call, settle soon. */
  open(format: LineFormat, events: ConnectionEvents, abort: AbortSignal): Promise<Connection>;
}

/** Any other gateway keeps to its own settings. */
export const controlsPort = ({ kind }: Transport): boolean => kind !== 'tcp' && kind !== 'modbus-tcp';

export const isGateway = ({ kind }: Transport): boolean => kind !== 'serial' && kind !== 'simulator';
