import { invalidArgument } from './errors';
import { unknownName } from './expectation';
import type { Fields } from './fields';
import type { JsonObject } from './json';
import { asWord } from './spellings';
import { t, type Text } from './text';

/** An operation as plain data. Validation, the form, the help and the reference all follow from it. */
export interface OperationSpec<Args extends Fields = Fields> {
  readonly name: string;
  /** A `read` changes nothing and can be polled. A `write` returns the state read back. */
  readonly kind: 'read' | 'write' | 'command';
  /** The heading under which the editor lists it. */
  readonly topic: Text;
  readonly label: Text;
  /** One line. */
  readonly summary: Text;
  /** What else the help must say. */
  readonly notes?: Text;
  /** Needs `allowDangerous`. */
  readonly dangerous?: boolean;
  /** Validated in full before anything is sent. */
  readonly args?: Args;
  /** The settings that a write may change. Any part may be given, and only what changes is validated. */
  readonly values?: Fields;
  readonly result: Fields;
  /** The read that shows this write's present values. It takes those of the write's `args` that it knows. */
  readonly loadedBy?: string;
  /** A payload that works on a new simulator. The sample result in the editor and the docs comes from it. */
  readonly example?: JsonObject;
  /** What the example needs first: node settings, and other operations' examples. */
  readonly exampleNeeds?: { readonly settings?: JsonObject; readonly operations?: readonly string[] };
  /** It sends messages by itself, from the moment of deploy. */
  readonly isStream?: boolean;
}

/** Everything that a form or a message can fill in. */
export const inputsOf = (operation: OperationSpec): Fields => ({ ...operation.args, ...operation.values });

export const changesDevice = (operation: OperationSpec, args: JsonObject): boolean =>
  operation.kind !== 'read' ||
  Object.entries(operation.args ?? {}).some(([name, field]) => field.clears && args[name] === true);

export function chooseOperation<O extends OperationSpec>(operations: readonly O[], raw: unknown): O {
  const name = asWord(raw);
  const chosen = operations.find((operation) => operation.name === name);
  if (chosen) return chosen;
  const names = operations.map((operation) => operation.name);
  if (name)
    throw invalidArgument(t('The operation is wrong.', 'Неверная операция (operation).')).and(
      unknownName([name], names).text,
    );
  throw invalidArgument(
    t(
      `No operation is given. Choose one in the node, or set msg.operation to a name such as ${names[0]}.`,
      `Операция не задана. Выберите её в узле или передайте имя в msg.operation, например ${names[0]}.`,
    ),
  );
}
