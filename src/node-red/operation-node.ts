// What the device nodes and the tool share: messages in, results or errors out, polls, status and a clean close.
import type { Node, NodeAPI } from 'node-red';
import { asPlantroomError, PlantroomError } from '../catalogue/errors';
import { isBlank, isList, own, type JsonObject } from '../catalogue/json';
import { chooseOperation, type OperationSpec } from '../catalogue/operation';
import { asConfig, isEnvReference, parseSettings, unsetVariable } from '../catalogue/parse';
import { DEVICE_SETTINGS, POLL_SETTINGS } from '../catalogue/settings';
import { asBoolean } from '../catalogue/spellings';
import { t, type Language } from '../catalogue/text';
import type { Headline } from '../devices/common/device';
import { nowMs } from '../line/alarm';
import { closed } from '../line/faults';
import { cannotPoll } from '../plant/client';
import type { Plant } from '../plant/plant';
import { startPolling } from './poller';
import { findLine, flowError, runtimeLanguage, type Config, type LineNode, type Message } from './runtime';
import { maskSecrets } from './secrets';
import { StatusLight } from './status-light';
import { TypedArgs } from './typed-args';

export interface Task<O> {
  readonly operation: O;
  readonly address: number | undefined;
  readonly configured: Record<string, unknown>;
  readonly payload: unknown;
  readonly isPoll: boolean;
}

/** The part of a node that knows what its operations act on. */
export interface Performer<O> {
  /** Throws `INVALID_ARGUMENT`. */
  addressFor(offered: unknown): number | undefined;
  showAddress(address: number): number | string;
  perform(task: Task<O>): Promise<JsonObject>;
  headline(result: JsonObject): Headline | undefined;
  /** Resolves when its work has ended. */
  close(): Promise<void>;
}

export interface NodeKind<O extends OperationSpec> {
  readonly name: string;
  readonly operations: readonly O[];
  readonly defaultOperation: string;
  /** Throws `INVALID_CONFIG`. */
  connect(host: OperationNode<O>, line: LineNode & { plant: Plant }, args: TypedArgs): Performer<O>;
}

interface Subject {
  type: string;
  address: number | string | null;
  operation: string | null;
  durationMs?: number;
}

export class OperationNode<O extends OperationSpec> {
  readonly language: Language;
  readonly light: StatusLight;
  /** `undefined`: taken from each message. */
  operation: O | undefined;
  periodMs = 0;
  private readonly setup: { args: TypedArgs; performer: Performer<O> } | PlantroomError;
  private readonly stops: (() => void)[] = [];
  private readonly pending = new Set<Promise<void>>();
  /** Lookups finish in any order, and messages must not. */
  private lookups: Promise<unknown> = Promise.resolve();
  private isClosing = false;
  private inOutage = false;
  private lastPolled: string | undefined;

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node,
    readonly config: Config,
    private readonly kind: NodeKind<O>,
  ) {
    this.language = runtimeLanguage(RED);
    this.light = new StatusLight(node, this.language);
    try {
      this.setup = this.start();
    } catch (error) {
      this.setup = asPlantroomError(error);
      this.stops.forEach((stop) => stop());
      this.light.fault(this.setup);
      node.error(flowError(this.setup, kind.name, this.language));
    }
    node.on('input', (msg, send, done) => void this.track(this.onMessage(msg as Message, send, done)));
    node.on('close', (done: () => void) => void this.close().then(done));
  }

  /** Sends a message that no input asked for. */
  emit(operation: string, payload: JsonObject): void {
    this.node.send(
      this.output({} as Message, { type: this.kind.name, address: null, operation, durationMs: 0 }, payload),
    );
  }

  private start(): { args: TypedArgs; performer: Performer<O> } {
    const { RED, node, config, kind } = this;
    const chosen = own<unknown>(config, 'operation') ?? kind.defaultOperation;
    if (isEnvReference(chosen)) throw unsetVariable('operation', chosen);
    const operation = (this.operation = isBlank(chosen)
      ? undefined
      : asConfig(() => chooseOperation(kind.operations, chosen)));
    const args = new TypedArgs(RED, node, config.args, operation ? [operation] : kind.operations);
    this.periodMs = 1000 * (parseSettings(POLL_SETTINGS, config).intervalSeconds ?? 0);
    const { onChange } = parseSettings({ onChange: DEVICE_SETTINGS.onChange }, config);
    if (this.periodMs > 0) checkPollable(operation, args);

    const lineNode = findLine(RED, config.line);
    const { line, simulator } = lineNode.plant;
    const performer = kind.connect(this, lineNode, args);
    this.light.isSimulated = simulator !== undefined;
    const showLine = (): void => {
      if (line.link.fault) this.light.fault(line.link.fault);
      else this.light.waiting(line.link.state === 'open' ? t('ready', 'готов') : t('connecting', 'подключение'));
    };
    // A gateway's socket is renewed quietly, and a closing line takes its nodes with it.
    let isUp = line.link.state === 'open';
    const onState = (): void => {
      if (line.link.state === 'closed' || (isUp && !line.link.fault)) return;
      isUp = line.link.state === 'open';
      showLine();
    };
    showLine();
    line.on('state', onState);
    this.stops.push(() => line.off('state', onState));
    if (this.periodMs > 0) this.stops.push(startPolling(this.periodMs, () => this.track(this.poll(onChange))));
    return { args, performer };
  }

  private track(work: Promise<void>): Promise<void> {
    // The last error boundary: whatever is left must not reach the process.
    const tracked = work
      .catch((error: unknown) => this.node.error(asPlantroomError(error)))
      .finally(() => this.pending.delete(tracked));
    this.pending.add(tracked);
    return tracked;
  }

  private async onMessage(msg: Message, send: (msg: Message) => void, done: (error?: Error) => void): Promise<void> {
    const { subject, outcome } = await this.attempt(msg, false);
    if (outcome instanceof PlantroomError) return done(this.report(msg, subject, outcome));
    send(this.output(msg, subject, outcome.result));
    done();
  }

  private async poll(onChange: boolean): Promise<void> {
    const msg = { _msgid: this.RED.util.generateId() } as Message;
    const { subject, outcome } = await this.attempt(msg, true);
    if (outcome instanceof PlantroomError) {
      if (!this.inOutage && outcome.code !== 'CLOSED') this.node.error(this.report(msg, subject, outcome), msg);
      this.inOutage = true;
      this.lastPolled = undefined;
      return;
    }
    this.inOutage = false;
    const { result, task } = outcome;
    if (asBoolean(task.configured.onlyNew)) {
      if (isList(result.records) && result.records.length === 0 && !result.gap) return;
    } else if (onChange) {
      const signature = JSON.stringify(
        Object.entries(result).filter(([name]) => !task.operation.result[name]?.clockReading),
      );
      if (signature === this.lastPolled) return;
      this.lastPolled = signature;
    }
    this.node.send(this.output(msg, subject, result));
  }

  private async attempt(
    msg: Message,
    isPoll: boolean,
  ): Promise<{ subject: Subject; outcome: PlantroomError | { result: JsonObject; task: Task<O> } }> {
    const startedAtMs = nowMs();
    const subject: Subject = { type: this.kind.name, address: null, operation: this.operation?.name ?? null };
    const { setup } = this;
    let operation = this.operation;
    try {
      operation ??= chooseOperation(this.kind.operations, msg.operation);
      subject.operation = operation.name;
      if (setup instanceof PlantroomError) throw setup;
      const { args, performer } = setup;
      const address = performer.addressFor(msg.address);
      subject.address = address === undefined ? null : performer.showAddress(address);
      const configured = args.hasLookups ? await this.lookUp(args, operation, msg) : args.literals(operation);
      if (this.isClosing) throw closed();
      const task = { operation, address, configured, payload: msg.payload, isPoll };
      const result = await performer.perform(task);
      this.light.value(performer.headline(result) ?? { text: t('ok', 'выполнено') });
      return { subject, outcome: { result, task } };
    } catch (error) {
      const outcome = setup instanceof PlantroomError ? setup : asPlantroomError(error);
      this.light.fault(outcome);
      return { subject, outcome };
    } finally {
      subject.durationMs = Math.round(nowMs() - startedAtMs);
      if (operation) maskSecrets(this.RED, operation, this.config.args, msg);
    }
  }

  private lookUp(args: TypedArgs, operation: O, msg: Message): Promise<Record<string, unknown>> {
    const values = this.lookups.then(() => args.evaluate(operation, msg));
    this.lookups = values.catch(() => undefined);
    return values;
  }

  private output(msg: Message, device: Subject, payload: JsonObject): Message {
    if (isBlank(msg.topic))
      msg.topic = [device.type, device.address, device.operation].filter((part) => part !== null).join('/');
    return Object.assign(msg, { payload, device });
  }

  private report(msg: Message, device: Subject, error: PlantroomError): Error {
    msg.device = device;
    return flowError(
      error,
      [device.type, device.address, device.operation].filter((part) => part !== null).join(' '),
      this.language,
    );
  }

  private async close(): Promise<void> {
    this.isClosing = true;
    this.stops.forEach((stop) => stop());
    this.light.stop();
    if (!(this.setup instanceof PlantroomError)) await this.setup.performer.close();
    await Promise.all(this.pending);
  }
}

function checkPollable(operation: OperationSpec | undefined, args: TypedArgs): void {
  if (!operation) {
    throw new PlantroomError(
      'INVALID_CONFIG',
      t('operation must be filled in when intervalSeconds is.', 'Если задан intervalSeconds, нужно выбрать operation.'),
    );
  }
  const literals = args.literals(operation);
  const clears = Object.entries(operation.args ?? {}).some(
    ([name, field]) => field.clears && asBoolean(literals[name]),
  );
  if (operation.kind !== 'read' || clears) throw cannotPoll(operation.name);
}
