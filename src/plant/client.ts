import { collectInputs } from '../catalogue/arguments';
import { PlantroomError } from '../catalogue/errors';
import { missingValue } from '../catalogue/expectation';
import type { ValuesOf } from '../catalogue/fields';
import { isBlank, own, type JsonObject } from '../catalogue/json';
import { changesDevice, chooseOperation } from '../catalogue/operation';
import { asConfig, isEnvReference, parseSettings, unsetVariable } from '../catalogue/parse';
import { DEVICE_SETTINGS } from '../catalogue/settings';
import { t, type Text } from '../catalogue/text';
import type { Bookmark, Call, Caller, DeviceType, Operation } from '../devices/common/device';
import { needsAllowDangerous } from '../devices/common/outcomes';
import { nowMs } from '../line/alarm';
import { speedFixed } from '../line/faults';
import type { Target, Work } from '../line/line';
import type { Session } from '../line/session';
import { stationKey } from '../line/station';
import { controlsPort } from '../line/transports/transport';
import type { Member, Plant } from './plant';

export interface Order extends Pick<Work<unknown>, 'isPoll' | 'insists' | 'onFrame' | 'onWireTime'> {
  readonly operation: Operation;
  readonly address: number;
  /** The node's `args`, evaluated. */
  readonly configured?: Record<string, unknown>;
  readonly payload?: unknown;
  readonly bookmark?: Bookmark;
  readonly progress?: (text: Text) => void;
}

const NO_BOOKMARK: Bookmark = { read: () => Promise.resolve(undefined), write: () => undefined };

/** One node's way to its devices: it validates, guards and queues. It knows nothing of Node-RED. */
export class Client implements Member, Caller {
  readonly startedAtMs = nowMs();
  readonly settings: JsonObject;
  readonly common: ValuesOf<typeof DEVICE_SETTINGS>;
  /** `undefined`: taken from each message. */
  readonly address: number | undefined;
  readonly addresses = new Set<number>();
  pollShare: number | undefined;

  /** Throws `INVALID_CONFIG`. */
  constructor(
    readonly plant: Plant,
    readonly type: DeviceType,
    config: Readonly<Record<string, unknown>>,
    readonly credentials: Caller['credentials'] = {},
  ) {
    this.common = parseSettings(DEVICE_SETTINGS, config);
    this.settings = parseSettings(type.settings, config);
    const address = own(config, 'address');
    if (isEnvReference(address)) throw unsetVariable('address', address);
    this.address = isBlank(address) ? undefined : asConfig(() => type.address.parse(address));
  }

  get allowDangerous(): boolean {
    return this.common.allowDangerous;
  }

  /** Makes the node known on the line, and starts the line. */
  join(): this {
    this.plant.members.add(this);
    if (this.address !== undefined) this.useAddress(this.address);
    this.plant.start();
    return this;
  }

  /** Resolves when all of its work has ended. */
  leave(): Promise<void> {
    this.plant.members.delete(this);
    return this.plant.line.cancel(this);
  }

  /** Smoothed, so that one slow poll raises no warning of overload. */
  notePoll(share: number): void {
    this.pollShare = 0.7 * (this.pollShare ?? share) + 0.3 * share;
  }

  operation(name: unknown): Operation {
    return chooseOperation(this.type.operations, name);
  }

  /** The node's own address, or else the message's. */
  addressFor(offered: unknown): number {
    if (this.address !== undefined) return this.address;
    if (isBlank(offered)) throw missingValue(this.type.address.field, ['address']);
    return this.type.address.parse(offered);
  }

  /** Throws unless this node may do this here. */
  permit(operation: Operation, address: number, changes: boolean): void {
    const { plant, allowDangerous } = this;
    if (changes && plant.settings.readOnly) {
      throw new PlantroomError(
        'NOT_ALLOWED',
        t(
          'The line is readOnly, and this would change the device.',
          'Линия работает только на чтение (readOnly), а эта операция изменила бы прибор.',
        ),
      );
    }
    if (operation.dangerous && !allowDangerous)
      throw needsAllowDangerous(t('This operation is marked dangerous.', 'Эта операция помечена как опасная.'));
    this.type.guard?.({ operation, address, changes, allowDangerous, neighbours: () => plant.neighbours });
    if (!this.hasReachableSpeed) throw speedFixed();
  }

  /** A `tcp` gateway stays at its own speed. Where the manual fixes the speed, the gateway is taken to be set to it. */
  get hasReachableSpeed(): boolean {
    const { line, settings } = this.plant;
    const { baudRate = settings.baudRate } = this.common;
    return (
      baudRate === settings.baudRate ||
      this.type.protocol.format?.baudRate !== undefined ||
      controlsPort(line.link.transport)
    );
  }

  async perform(order: Order): Promise<JsonObject> {
    const { operation, address, isPoll } = order;
    // A refusal that no argument could lift comes before any fault in the arguments.
    this.permit(operation, address, operation.kind !== 'read');
    const { args, patch } = collectInputs(operation, order.configured ?? {}, order.payload);
    const changes = changesDevice(operation, args);
    if (changes && isPoll) throw cannotPoll(operation.name);
    if (changes) this.permit(operation, address, changes);
    if (this.plant.members.has(this)) this.useAddress(address);

    const commits: (() => void)[] = [];
    const locks = [...(changes ? ['change'] : []), ...(operation.lock ? [operation.lock] : [])];
    return this.plant.line.submit({
      owner: this,
      priority: this.common.priority ?? this.type.priority ?? 'normal',
      isPoll,
      locks: locks.map((lock) => `${stationKey(this.type.protocol, address)}:${lock}`),
      target: this.target(address),
      insists: order.insists,
      onFrame: order.onFrame,
      onWireTime: order.onWireTime,
      run: (session) => operation.run(this.call(session, order, commits), args as ValuesOf<never>, patch),
      onResult: () => commits.forEach((commit) => commit()),
    });
  }

  target(address: number): Target {
    const { baudRate } = this.common;
    return { protocol: this.type.protocol, address, format: baudRate ? { baudRate } : undefined };
  }

  call(session: Session, { bookmark, progress }: Partial<Order> = {}, commits: (() => void)[] = []): Call {
    return {
      session,
      caller: this,
      zone: this.plant.zone,
      zoneIsSet: this.plant.settings.timeZone !== undefined,
      bookmark: bookmark ?? NO_BOOKMARK,
      progress: progress ?? (() => undefined),
      onDelivered: (commit) => commits.push(commit),
    };
  }

  private useAddress(address: number): void {
    if (this.addresses.has(address)) return;
    this.addresses.add(address);
    const target = this.target(address);
    const { line } = this.plant;
    line.station(target).type ??= this.type.name;
    this.plant.simulate(this.type, address, line.formatFor(target), this.settings);
  }
}

export const cannotPoll = (name: string): PlantroomError =>
  new PlantroomError(
    'INVALID_CONFIG',
    t(
      `${name} as it is set up here changes something, so it cannot be polled. Clear intervalSeconds.`,
      `Операция ${name} с такими параметрами что-то изменяет, поэтому опрашивать её нельзя. Очистите intervalSeconds.`,
    ),
  );
