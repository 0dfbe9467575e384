// Trying a device from its dialog: read now, load present values, back up and restore.
import type { DescribedOperation, NodeDescription } from '../catalogue/description';
import { fieldAt, type GroupField } from '../catalogue/fields';
import type { Json, JsonObject } from '../catalogue/json';
import { MAX_TEXT_BYTES } from '../catalogue/limits';
import { callRoute, errorText, linePath } from './api';
import type { ArgStore } from './arg-store';
import { asTyped, button, details, element, hint, problem, table } from './dom';
import { pathLabel, resultTable, showValue } from './values';
import { word } from './words';

export interface LiveContext {
  readonly description: NodeDescription;
  readonly nodeId: string;
  lineId(): string;
  /** As they stand in the dialog, saved or not. */
  settings(): Record<string, unknown>;
}

interface Performed {
  readonly result: JsonObject;
  readonly frames: readonly { direction: string; hex: string; meaning: string }[];
}
type Change = { readonly path: string; readonly from: Json; readonly to: Json };

function saveFile(name: string, document: JsonObject): void {
  const href = URL.createObjectURL(
    new Blob([`${JSON.stringify(document, undefined, 2)}\n`], { type: 'application/json' }),
  );
  element('a').attr({ href, download: name })[0]?.click();
  URL.revokeObjectURL(href);
}

/** As bytes, so that the runtime can tell the file's encoding. */
const toBase64 = async (file: File): Promise<string> =>
  btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''));

class LivePanel {
  readonly buttons = element('div', 'plantroom-buttons');
  readonly output = element('div', 'plantroom-output');

  constructor(
    private readonly context: LiveContext,
    private readonly store: ArgStore,
  ) {}

  /** Shows what `show` makes of the result, or the error, and the frames in either case. */
  async perform(operation: DescribedOperation, show: (result: JsonObject) => JQuery, more: object = {}): Promise<void> {
    const { context, store, output } = this;
    const names = Object.entries(operation.args ?? {}).flatMap(([name, field]) =>
      field.clears || name === 'onlyNew' ? [] : [name],
    );
    const args = Object.fromEntries(names.map((name) => [name, store.literal(name)]));
    this.buttons.find('button').prop('disabled', true);
    output.empty().append(hint(word('working')));
    const body = {
      type: context.description.name,
      node: context.nodeId,
      settings: context.settings(),
      operation: operation.name,
      args,
      ...more,
    };
    const {
      result,
      error,
      frames = [],
    } = await callRoute<Performed>('POST', `${linePath(context.lineId())}/perform`, body);
    this.buttons.find('button').prop('disabled', false);
    output.empty().append(result ? show(result) : problem(error ? errorText(error) : word('unreachable')));
    const lines = frames.map(({ direction, hex, meaning }) =>
      element('div', '', `${direction === 'tx' ? '→' : '←'} ${hex}`).attr('title', meaning),
    );
    if (lines.length > 0)
      output.append(
        details('plantroom-frames', word('frames'), element('div', 'plantroom-code', ...lines)).prop(
          'open',
          !result || lines.length <= 4,
        ),
      );
  }

  addRead(operation: DescribedOperation): void {
    this.buttons.append(
      button(
        'plantroom-read',
        'play',
        word('readNow'),
        () => void this.perform(operation, (result) => resultTable(operation.result, result)),
      ),
    );
  }

  addLoad(read: DescribedOperation, write: DescribedOperation): void {
    const show = (result: JsonObject): JQuery => {
      this.store.showPresent(result);
      return write.values ? hint(word('loaded')) : resultTable(read.result, result);
    };
    // Values of one loop must not stay beside the fields of another.
    const selection = (): string =>
      JSON.stringify(Object.keys(read.args ?? {}).map((name) => this.store.literal(name)));
    let selected = selection();
    this.store.watch(() => {
      if (selection() === selected) return;
      selected = selection();
      this.output.empty();
      this.store.showPresent(undefined);
    });
    this.buttons.append(button('plantroom-load', 'download', word('load'), () => void this.perform(read, show)));
  }

  addBackup(read: DescribedOperation, write: DescribedOperation): void {
    const download = (document: JsonObject): JQuery => {
      const address = asTyped(this.context.settings().address).replace(/\W/g, '');
      const file = `${this.context.description.name}-${address}-${new Date().toISOString().slice(0, 10)}.json`;
      saveFile(file, document);
      return hint(word('downloaded', { file }));
    };
    const picker = element('input', 'plantroom-file')
      .attr({ type: 'file', accept: '.json,application/json,.txt' })
      .hide();
    picker.on('change', () => {
      const file = (picker[0] as HTMLInputElement).files?.[0];
      if (file) void this.preview(write, file).then(() => picker.val(''));
    });
    this.buttons.append(
      button('plantroom-download', 'download', word('download'), () => void this.perform(read, download)),
      button('plantroom-restore', 'upload', word('restore'), () => picker.trigger('click')),
      picker,
    );
  }

  private async preview(write: DescribedOperation, chosen: File): Promise<void> {
    if (chosen.size > MAX_TEXT_BYTES) return void this.output.empty().append(problem(word('fileTooLarge')));
    const file = await toBase64(chosen);
    const target = (): string => JSON.stringify([this.context.lineId(), this.context.settings()]);
    const previewed = target();
    const { fields } = write.result.settings as GroupField;
    const changeTable = ({ changes }: JsonObject): JQuery =>
      table(
        [word('setting'), word('was'), word('becomes')],
        (changes as Change[]).map(({ path, from, to }) => {
          const field = fieldAt(fields, path.split('.'));
          return [
            element('span', '', pathLabel(fields, path.split('.'))).attr('title', path),
            showValue(field, from),
            showValue(field, to),
          ];
        }),
      );
    const apply = (): void => {
      // The preview was of one device, and another would need its own.
      if (target() !== previewed) return void this.preview(write, chosen);
      void this.perform(write, (result) => element('div', '', hint(word('restored')), changeTable(result)), {
        file,
        args: { dryRun: false },
      });
    };
    const offer = (result: JsonObject): JQuery => {
      if ((result.changes as Change[]).length === 0) return hint(word('noChanges'));
      const answers = element(
        'div',
        'plantroom-buttons',
        button('plantroom-apply', 'check', word('apply'), apply),
        button('', 'times', word('cancel'), () => this.output.empty()),
      );
      return element('div', '', hint(word('preview')), changeTable(result), answers);
    };
    await this.perform(write, offer, { file, args: { dryRun: true } });
  }
}

export function livePanel(context: LiveContext, store: ArgStore, operation: DescribedOperation): JQuery {
  const panel = new LivePanel(context, store);
  const named = (name: string | undefined): DescribedOperation | undefined =>
    context.description.operations.find((other) => other.name === name);
  const [loader, backup, restore] = [operation.loadedBy, 'read-settings', 'write-settings'].map(named);
  if (backup && restore && [backup, restore].includes(operation)) panel.addBackup(backup, restore);
  else if (operation.kind === 'read') panel.addRead(operation);
  else if (loader) panel.addLoad(loader, operation);
  return element('div', 'plantroom-live', panel.buttons, panel.output);
}
