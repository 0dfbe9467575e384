import { mapValues } from '../catalogue/json';
import { settingDefault, validated, type Definition } from './definition';
import { asTyped } from './dom';
import { canPoll, OperationDialog, operationOf } from './operation-dialog';
import type { EditedNode } from './settings-form';
import { judge, judgeArgs, type Verdict } from './validation';
import { describe, say, word } from './words';

export function operationNode(type: string): Definition {
  const description = describe(type);
  const { address, settings, presets, credentials } = description;
  let dialog: OperationDialog | undefined;

  function judgePeriod(node: EditedNode, value: unknown): Verdict {
    const verdict = settings.intervalSeconds ? judge(settings.intervalSeconds, 'intervalSeconds', value) : true;
    if (verdict !== true) return verdict;
    // While the dialog is open, the node still holds the old values.
    return canPoll(description, { ...(dialog?.valuesFor(node) ?? node), intervalSeconds: value }) || word('cannotPoll');
  }

  return {
    defaults: {
      name: { value: '' },
      line: { value: '', type: 'serial-line', required: true },
      ...(address && { address: settingDefault('address', address, presets.address) }),
      operation: { value: description.operations[0]?.name ?? '' },
      args: validated({}, (node, args) => judgeArgs(operationOf(description, node.operation), args)),
      ...mapValues(settings, (field, name) => settingDefault(name, field)),
      intervalSeconds: validated('', judgePeriod),
    },
    ...(Object.keys(credentials).length > 0 && {
      credentials: mapValues(credentials, () => ({ type: 'password' as const })),
    }),
    // The palette would put spaces round an ordinary hyphen.
    paletteLabel: () => say(description.label).replace('-', '\u2011'),
    label() {
      const device = `${say(description.label)} ${asTyped(this.address)}`.trim();
      const operation = operationOf(description, this.operation);
      return asTyped(this.name) || (operation ? `${device} · ${say(operation.label)}` : device);
    },
    labelStyle() {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare() {
      dialog = new OperationDialog(description, this);
    },
    oneditsave() {
      dialog?.save();
      dialog = undefined;
    },
    oneditcancel() {
      dialog = undefined;
    },
  };
}
