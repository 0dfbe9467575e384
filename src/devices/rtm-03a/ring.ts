// Reading the three archives, which are rings of unknown size.
import { hasCode, PlantroomError } from '../../catalogue/errors';
import { t } from '../../catalogue/text';
import type { Call } from '../common/device';
import { unwindRing, wallMs, type WallTime } from '../common/time';
import { NO_SUCH_COMMAND, read, READ_FAILED } from './frames';

const LAST_INDEX = 255;
const MAX_UNREADABLE = 16;

interface Found {
  readonly index: number;
  readonly record: Buffer;
}

export interface RingFormat {
  readonly code: number;
  readonly size: number;
  /** How many bytes at the start of a record are its time. */
  readonly timeBytes: number;
  /** For ordering. `undefined` for an impossible date. */
  readonly wallOf: (record: Buffer) => WallTime | undefined;
}

export class Ring {
  /** The records that the controller itself could not read. */
  readonly unreadable = new Set<number>();

  isNewestUnreadable = false;

  constructor(
    private readonly call: Call,
    private readonly format: RingFormat,
  ) {}

  /** Where every reply names the newest record. Records that arrive meanwhile are left for the next read. */
  async *fromNewest(newestIn: (record: Buffer) => number): AsyncGenerator<Buffer> {
    const first = await this.first();
    if (!first) return;
    const newest = newestIn(first.record);
    const arrivedSince = (index: number, record: Buffer): boolean => {
      const now = newestIn(record);
      return now >= newest ? index > newest && index <= now : index > newest || index <= now;
    };
    const newestRecord = newest === first.index ? first.record : newest > LAST_INDEX ? 'none' : await this.at(newest);
    if (newestRecord === 'none') return yield* await this.byTime();
    this.isNewestUnreadable = newestRecord === 'unreadable';
    for (let index = newest; index >= first.index; index--) {
      const record = index === newest ? newestRecord : index === first.index ? first.record : await this.at(index);
      if (typeof record === 'string') this.unreadable.add(index);
      else if (index === newest || !arrivedSince(index, record)) yield record;
    }
    const older = await this.upFrom(newest + 1);
    const kept = older.filter(({ index, record }) => !arrivedSince(index, record));
    if (kept.length < older.length) await this.checkPointerMoved(first.index, newest, newestIn);
    yield* kept.map(({ record }) => record).reverse();
  }

  /** Newest first. */
  async byTime(): Promise<Buffer[]> {
    const { wallOf } = this.format;
    const msOf = (record: Buffer): number => {
      const wall = wallOf(record);
      return wall ? wallMs(wall) : 0;
    };
    const first = await this.first();
    const ring = (first ? [first, ...(await this.upFrom(first.index + 1))] : []).map(({ record }) => record);
    return (unwindRing(ring, this.call.zone, wallOf) ?? ring.toSorted((a, b) => msOf(a) - msOf(b))).reverse();
  }

  private async at(index: number): Promise<Buffer | 'none' | 'unreadable'> {
    const { code, size, timeBytes } = this.format;
    try {
      const record = (
        await read(this.call, { code, data: [index, 1], head: [code, index], sizes: [size + 2] })
      ).subarray(2);
      const isAll = (filler: number): boolean => record.subarray(0, timeBytes).every((byte) => byte === filler);
      return isAll(0x00) || isAll(0xff) ? 'none' : record;
    } catch (error) {
      if (!hasCode(error, 'DEVICE_ERROR') || error.details.deviceCode === NO_SUCH_COMMAND) throw error;
      return error.details.deviceCode === READ_FAILED ? 'unreadable' : 'none';
    }
  }

  /** The manual does not say whether records are numbered from 0 or 1. */
  private async first(): Promise<Found | undefined> {
    const found = await this.nextFrom(0);
    return found === 'none' ? this.nextFrom(1).then((second) => (second === 'none' ? undefined : second)) : found;
  }

  /** Passes over damaged records. A long run of them is how some firmware may mark the end. */
  private async nextFrom(start: number): Promise<Found | 'none'> {
    for (let index = start; index <= Math.min(LAST_INDEX, start + MAX_UNREADABLE); index++) {
      const record = await this.at(index);
      if (record === 'none') break;
      if (record === 'unreadable') continue;
      for (let damaged = start; damaged < index; damaged++) this.unreadable.add(damaged);
      return { index, record };
    }
    return 'none';
  }

  /** To the end of the ring. */
  private async upFrom(start: number): Promise<Found[]> {
    const found = [];
    for (let next = await this.nextFrom(start); next !== 'none'; next = await this.nextFrom(next.index + 1)) {
      found.push(next);
      this.call.progress(t(`record ${next.index}`, `запись ${next.index}`));
    }
    return found;
  }

  /** If records kept the number that they were written with, dropping "new" ones would lose them silently. */
  private async checkPointerMoved(index: number, newest: number, newestIn: (record: Buffer) => number): Promise<void> {
    const again = await this.at(index);
    if (typeof again !== 'string' && newestIn(again) !== newest) return;
    throw new PlantroomError(
      'BAD_REPLY',
      t(
        'The records disagree on which is the newest, so their order is unknown. Please report this firmware.',
        'Записи по-разному указывают последнюю из них, поэтому их порядок неизвестен. Сообщите о такой прошивке.',
      ),
    );
  }
}
