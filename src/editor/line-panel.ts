// The deployed line as it is now, and the scan.
import { labelOf, type ChoiceField, type Fields, type ListField } from '../catalogue/fields';
import type { JsonObject } from '../catalogue/json';
import { verbatim } from '../catalogue/text';
import { callRoute, errorText, linePath, type Answer } from './api';
import { ArgStore } from './arg-store';
import { setInput } from './arg-inputs';
import { asTyped, button, element, hint, problem, table, valueOf } from './dom';
import { formRow } from './settings-form';
import { showValue } from './values';
import { say, word } from './words';

const REFRESH_MS = 700;

interface Place {
  readonly type: string;
  readonly address: number | string;
}
interface ScanReport extends Answer {
  readonly running: boolean;
  readonly tried: number;
  readonly total: number;
  readonly devices: readonly (Place & { baudRate: number; identity: JsonObject })[];
}
interface LineReport {
  readonly state: string;
  readonly reason: string | null;
  readonly load: number;
  readonly queueDepth: number;
  readonly inUse: boolean;
  readonly devices: readonly (Place & {
    online: boolean | null;
    exchanges: number;
    timeouts: number;
    badReplies: number;
    latencyMs: number | null;
  })[];
  readonly warnings: readonly { text: string }[];
  readonly scan: ScanReport;
}

export class LinePanel {
  readonly root: JQuery;
  private readonly state = element('div', 'plantroom-state');
  private readonly found = element('div', 'plantroom-found');
  private readonly refusal = element('div');
  private readonly progress = element('progress').hide();
  private readonly counter = element('span', 'plantroom-unit');
  private readonly scanButton = button('plantroom-scan', 'search', word('scan'), () => void this.scan());
  private readonly cancelButton = button(
    'plantroom-cancel',
    'times',
    word('cancel'),
    () => void this.send('DELETE'),
  ).hide();
  private readonly scanForm: JQuery;
  private readonly types: ArgStore;
  private readonly inputs: Record<string, JQuery>;
  private readonly typeField: ChoiceField;
  private timer: number | undefined;

  /** `fields` are the scan's arguments and the line's state. */
  constructor(
    private readonly id: string,
    private readonly fields: Fields,
  ) {
    const typesField = fields.types as ListField<ChoiceField>;
    const input = (name: string, placeholder = ''): JQuery =>
      element('input')
        .attr({ type: 'text', id: `plantroom-scan-${name}`, placeholder })
        .val(asTyped(fields[name]?.default));
    this.typeField = typesField.item;
    this.types = new ArgStore({ types: { type: 'json', value: JSON.stringify(typesField.default) } });
    this.inputs = { from: input('from'), to: input('to'), baudRates: input('baudRates', say(fields.baudRates?.help)) };
    this.scanForm = element(
      'div',
      '',
      element('div', 'plantroom-title', word('scanTitle')),
      formRow(say(typesField.label), '', setInput(this.types, 'types', typesField)),
      formRow(
        word('address'),
        'plantroom-scan-from',
        element('div', 'plantroom-inline', this.inputs.from, '–', this.inputs.to),
      ),
      formRow(say(fields.baudRates?.label), 'plantroom-scan-baudRates', this.inputs.baudRates),
      element('div', 'plantroom-buttons', this.scanButton, this.cancelButton, this.progress, this.counter),
      this.refusal,
      this.found,
    ).hide();
    this.root = element('div', '', element('div', 'plantroom-title', word('deployed')), this.state, this.scanForm);
    this.timer = window.setTimeout(() => void this.refresh());
  }

  stop(): void {
    window.clearTimeout(this.timer);
    this.timer = undefined;
  }

  private async refresh(): Promise<void> {
    const report = await callRoute<LineReport>('GET', linePath(this.id));
    if (this.timer === undefined) return;
    this.scanForm.toggle(report.state !== undefined);
    if (report.state === undefined) return void this.state.empty().append(hint(report.error?.message ?? ''));
    this.show(report as LineReport);
    this.timer = window.setTimeout(() => void this.refresh(), REFRESH_MS);
  }

  private scan(): Promise<void> {
    const typed = Object.entries(this.inputs).flatMap(([name, input]) =>
      valueOf(input).trim() ? [[name, valueOf(input)] as const] : [],
    );
    return this.send('POST', { types: this.types.literal('types') ?? [], ...Object.fromEntries(typed) });
  }

  private async send(method: 'POST' | 'DELETE', body?: object): Promise<void> {
    const report = await callRoute<LineReport>(method, `${linePath(this.id)}/scan`, body);
    this.refusal.empty();
    if (report.error) this.refusal.append(problem(errorText(report.error)));
    else this.show(report as LineReport);
  }

  private show({ state, reason, load, queueDepth, inUse, devices, warnings, scan }: LineReport): void {
    const place = ({ type, address }: Place): string[] => [say(labelOf(this.typeField, type)), String(address)];
    const stateName = say(this.fields.state?.kind === 'choice' ? labelOf(this.fields.state, state) : verbatim(state));
    const lamp = (isGood: boolean, text: string): JQuery =>
      element('span', isGood ? 'plantroom-good' : 'plantroom-bad', `● ${text}`);
    const rows = devices.map((device) => [
      ...place(device),
      device.online === null ? '—' : lamp(device.online, word(device.online ? 'online' : 'offline')),
      String(device.exchanges),
      String(device.timeouts + device.badReplies),
      showValue(undefined, device.latencyMs),
    ]);
    this.state.empty().append(
      inUse
        ? element(
            'div',
            '',
            lamp(state === 'open', stateName),
            `, ${word('lineLoad', { percent: Math.round(100 * load), depth: queueDepth })}`,
          )
        : hint(word('unused')),
      [...(reason ? [reason] : []), ...warnings.map(({ text }) => text)].map(problem),
      rows.length > 0
        ? table(
            (['device', 'address', 'link', 'exchanges', 'failures', 'latency'] as const).map((key) => word(key)),
            rows,
          )
        : [],
    );

    const {
      running = false,
      tried = 0,
      total = 0,
      devices: answering = [],
      error,
    } = (scan as ScanReport | undefined) ?? {};
    this.scanButton.prop('disabled', running);
    this.cancelButton.toggle(running);
    this.progress.toggle(running).attr({ max: total, value: tried });
    this.counter.text(total > 0 ? word('scanned', { tried, total }) : '');
    const foundRows = answering.map((device) => [
      ...place(device),
      String(device.baudRate),
      showValue(undefined, device.identity),
    ]);
    this.found.empty().append(
      error ? problem(errorText(error)) : [],
      foundRows.length > 0
        ? table(
            (['device', 'address', 'speed', 'identity'] as const).map((key) => word(key)),
            foundRows,
          )
        : [],
      foundRows.length === 0 && total > 0 && tried === total ? hint(word('nothingFound')) : [],
    );
  }
}
