import type { DescribedOperation, NodeDescription } from '../catalogue/description';
import type { Field } from '../catalogue/fields';
import { isBlank, isObject } from '../catalogue/json';
import { isEnvReference } from '../catalogue/parse';
import { asNumber } from '../catalogue/spellings';
import { ArgStore } from './arg-store';
import { appendArgsForm } from './args-form';
import { asTyped, details, element, hint, option, problem, valueOf } from './dom';
import { livePanel } from './live-panel';
import { formRow, SettingsForm, type EditedNode } from './settings-form';
import { say, word } from './words';

export function operationOf({ operations }: NodeDescription, stored: unknown): DescribedOperation | undefined {
  return stored === undefined || stored === null
    ? operations[0]
    : operations.find(({ name }) => name === asTyped(stored).trim().toLowerCase());
}

/** True also where no period is set. */
export function canPoll(
  description: NodeDescription,
  { operation, address, intervalSeconds }: Record<string, unknown>,
): boolean {
  if (!asNumber(intervalSeconds)) return true;
  return (
    (isEnvReference(operation) || operationOf(description, operation)?.kind === 'read') &&
    !(description.address && isBlank(address))
  );
}

function operationSelect(description: NodeDescription, stored: unknown): JQuery {
  const select = element('select');
  const topics = new Map<string, JQuery>();
  for (const { name, topic, label, dangerous } of description.operations) {
    const group = topics.get(say(topic)) ?? element('optgroup').attr('label', say(topic)).appendTo(select);
    topics.set(say(topic), group.append(option(name, `${say(label)}${dangerous ? ' ⚠' : ''}`)));
  }
  select.append(option('', word('fromMessageOperation')));
  const shown = operationOf(description, stored)?.name ?? asTyped(stored);
  if (shown !== '' && !operationOf(description, stored)) select.append(option(shown, shown));
  return select.val(shown);
}

function credentialRow(node: EditedNode, name: string, field: Field): JQuery {
  const credentials = isObject(node.credentials) ? node.credentials : {};
  // Node-RED's own mark for a password that is stored and not changed.
  const shown = asTyped(credentials[name]) || (credentials[`has_${name}`] ? '__PWRD__' : '');
  const input = element('input')
    .attr({ type: 'password', id: `node-input-${name}`, autocomplete: 'new-password' })
    .val(shown);
  input.data('atOpening', shown);
  return formRow(say(field.label), `node-input-${name}`, input, hint(say(field.help)));
}

/** The dialog of a device node or the tool. */
export class OperationDialog {
  private readonly form: SettingsForm;
  private readonly panel = element('div', 'plantroom-operation');
  /** By operation, so that looking at another and coming back loses nothing. */
  private readonly stores = new Map<string, ArgStore>();
  private readonly storedArgs: ArgStore;
  private readonly rows: { poll: JQuery[]; credentials: JQuery[] };
  private store: ArgStore;
  private shown: string | undefined;

  constructor(
    private readonly description: NodeDescription,
    private readonly node: EditedNode,
  ) {
    const form = (this.form = new SettingsForm(node, 'node-input'));
    const select = form.add('operation', operationSelect(description, node.operation));
    this.store = this.storedArgs = new ArgStore(isObject(node.args) ? node.args : {});
    this.stores.set(valueOf(select), this.store);

    const { intervalSeconds, onChange, allowDangerous, ...own } = description.settings;
    const rowsFor = (fields: Record<string, Field | undefined>): JQuery[] =>
      Object.entries(fields).flatMap(([name, field]) => (field ? [form.row(name, field)] : []));
    const advanced = form.rows(own, true);
    this.rows = {
      poll: rowsFor({ intervalSeconds, onChange }),
      credentials: Object.entries(description.credentials).map(([name, field]) => credentialRow(node, name, field)),
    };
    const root = $('#dialog-form .plantroom-form');
    root.find('label[for="node-input-line"]').text(word('line'));
    root.prepend(form.nameRow());
    root.append(
      description.address ? form.row('address', description.address, word('emptyAddress')) : [],
      form.rows(own, false),
      formRow(word('operation'), 'node-input-operation', select),
      this.panel,
      this.rows.credentials,
      this.rows.poll,
      rowsFor({ allowDangerous }),
      advanced.length > 0 ? details('plantroom-advanced', word('advanced'), ...advanced) : [],
    );
    const pollFault = element('div', 'plantroom-problem').insertAfter(form.input('intervalSeconds').parent());
    root.on('input change', () => pollFault.text(canPoll(description, form.values) ? '' : word('cannotPoll')));
    select.on('change', () => this.show(valueOf(select)));
    this.show(valueOf(select));
  }

  valuesFor(node: EditedNode): Record<string, unknown> | undefined {
    return node === this.node ? this.form.values : undefined;
  }

  save(): void {
    this.form.save();
    // Node-RED takes an empty credential that was never set for a change.
    for (const input of this.rows.credentials.map((row) => row.find('input')))
      if (valueOf(input) === input.data('atOpening')) input.removeAttr('id');
    if (this.store !== this.storedArgs || this.store.isChanged) this.node.args = this.store.args;
  }

  private show(name: string): void {
    if (name === this.shown) return;
    this.shown = name;
    const { description, panel, form } = this;
    const operation = operationOf(description, name);
    // Which loop or port is meant carries over to another operation. Values to write never do.
    const carried = Object.entries(this.store.args).filter(
      ([key]) => operation?.args?.[key]?.required && operation.result[key],
    );
    const store = (this.store = this.stores.get(name) ?? new ArgStore(Object.fromEntries(carried)));
    this.stores.set(name, store);
    // A period that is set stays in sight, since it would keep the node from running.
    for (const row of this.rows.poll)
      row.toggle(operation?.kind === 'read' || valueOf(form.input('intervalSeconds')) !== '');
    for (const row of this.rows.credentials)
      row.toggle(!operation || Object.values(operation.args ?? {}).some((field) => field.secret));
    panel.empty();
    if (!operation) return void panel.append(hint(word('fromMessageOperationHelp')));

    panel.append(
      element('div', 'plantroom-summary', element('code', '', operation.name), ` ${say(operation.summary)}`),
    );
    if (operation.notes) panel.append(hint(say(operation.notes)));
    if (operation.dangerous) panel.append(problem(word('dangerous')));
    const context = {
      description,
      nodeId: this.node.id,
      lineId: () => valueOf($('#node-input-line')),
      settings: () => form.values,
    };
    appendArgsForm(element('div', 'plantroom-args').appendTo(panel), store, operation);
    if (description.address) panel.append(livePanel(context, store, operation));
    panel.append(
      details(
        'plantroom-sample',
        word('sample'),
        element('div', 'plantroom-code', JSON.stringify(operation.sample, undefined, 2)),
      ),
    );
  }
}
