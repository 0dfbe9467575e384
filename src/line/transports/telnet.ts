// The framing of RFC 854, without I/O.

export const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
/** No option that we use has a longer value, so the rest of a longer one is dropped. */
const MAX_SUBNEGOTIATION_BYTES = 64;

export type TelnetEvent =
  | { readonly kind: 'data'; readonly bytes: Buffer }
  | { readonly kind: 'option'; readonly verb: number; readonly option: number }
  | { readonly kind: 'subnegotiation'; readonly bytes: Buffer };

export const escape = (bytes: Iterable<number>): Buffer =>
  Buffer.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : [byte])));

export const subnegotiation = (bytes: Iterable<number>): Buffer => Buffer.from([IAC, SB, ...escape(bytes), IAC, SE]);

export class TelnetParser {
  private afterIac = false;
  private verb: number | undefined;
  private sub: number[] | undefined;

  push(chunk: Buffer): TelnetEvent[] {
    const events: TelnetEvent[] = [];
    let data: number[] = [];
    const flush = (): void => {
      if (data.length > 0) events.push({ kind: 'data', bytes: Buffer.from(data) });
      data = [];
    };
    for (const byte of chunk) {
      const event = this.take(byte, data);
      if (!event) continue;
      flush();
      events.push(event);
    }
    flush();
    return events;
  }

  private take(byte: number, data: number[]): TelnetEvent | undefined {
    const { verb, afterIac, sub } = this;
    this.verb = undefined;
    this.afterIac = verb === undefined && !afterIac && byte === IAC;
    if (verb !== undefined) return { kind: 'option', verb, option: byte };
    if (this.afterIac) return undefined;
    if (!afterIac || byte === IAC) {
      if (!sub) data.push(byte);
      else if (sub.length < MAX_SUBNEGOTIATION_BYTES) sub.push(byte);
      return undefined;
    }
    // Any command ends a subnegotiation, so a lost SE cannot swallow the data for ever.
    this.sub = byte === SB ? [] : undefined;
    if (byte >= WILL) this.verb = byte;
    return byte === SE && sub ? { kind: 'subnegotiation', bytes: Buffer.from(sub) } : undefined;
  }
}
