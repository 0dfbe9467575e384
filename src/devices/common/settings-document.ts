// Backup and restore. The format is described in docs/messages.md.
import { invalidArgument } from '../../catalogue/errors';
import { unknownName } from '../../catalogue/expectation';
import { document, flag, group, integer, list, text, type Fields } from '../../catalogue/fields';
import { isBlank, isObject, valueAt, withValueAt, type Json, type JsonObject, type Path } from '../../catalogue/json';
import { parseValue } from '../../catalogue/parse';
import { asNumber, asWord } from '../../catalogue/spellings';
import { quote, t, type Text } from '../../catalogue/text';
import { carryOut, planWrite, readBlock, type Block, type Plan } from './careful-write';
import { operation, TOPICS, type Call, type Operation } from './device';

const FORMAT_VERSION = 1;

export interface Section {
  /** Where its fields stand in `settings`. */
  readonly path: Path;
  readonly block: Block;
}

interface SettingsDeclaration {
  readonly deviceType: string;
  readonly summary: Text;
  /** What `settings` may hold. */
  readonly fields: Fields;
  /** What must be the same in the device and the document, besides the type. */
  readonly identityFields?: Fields;
  /** Settings for the sample restore. */
  readonly example: JsonObject;
  open(call: Call): Promise<{ identity?: JsonObject; sections: Section[] }>;
}

function checkHeader(saved: JsonObject, deviceType: string, known: readonly string[]): void {
  const version = asNumber(saved.formatVersion);
  if (version === undefined || isBlank(saved.deviceType) || saved.settings === undefined) {
    throw invalidArgument(
      t(
        'This is not a settings document: it needs formatVersion, deviceType and settings, as read-settings gives them.',
        'Это не документ настроек: нужны formatVersion, deviceType и settings, как их выдаёт read-settings.',
      ),
    );
  }
  if (version !== FORMAT_VERSION) {
    throw invalidArgument(
      t(
        `The document has formatVersion ${version}, and this release reads ${FORMAT_VERSION}. Update the package.`,
        `У документа formatVersion ${version}, а эта версия пакета читает ${FORMAT_VERSION}. Обновите пакет.`,
      ),
    );
  }
  checkIdentity(saved, { deviceType });
  const stray = Object.keys(saved).find((name) => !known.includes(name));
  if (stray !== undefined) throw unknownName([stray], known);
}

function checkIdentity(saved: JsonObject, identity: JsonObject): void {
  for (const [name, value] of Object.entries(identity)) {
    if ((asNumber(saved[name]) ?? asWord(saved[name])) === value) continue;
    const [theirs, ours] = [quote(saved[name]), quote(value)];
    throw invalidArgument(
      t(
        `The document is for ${name} ${theirs}, but this device's is ${ours}.`,
        `В документе ${name} равно ${theirs}, а у этого прибора — ${ours}.`,
      ),
    );
  }
}

export function settingsOperations(declared: SettingsDeclaration): Operation[] {
  const { deviceType, summary } = declared;
  const settingsField = group(t('Settings', 'Настройки'), declared.fields);
  const documentFields = {
    formatVersion: integer(t('Format version', 'Версия формата')),
    deviceType: text(t('Device type', 'Тип прибора')),
    ...declared.identityFields,
    settings: settingsField,
  };
  const reportFields = {
    dryRun: flag(t('Only list the changes', 'Только показать изменения'), { default: false }),
    changes: list(
      t('Changes', 'Изменения'),
      group(t('Change', 'Изменение'), {
        path: text(t('Setting', 'Параметр')),
        from: document(t('Was', 'Было')),
        to: document(t('Becomes', 'Станет')),
      }),
    ),
  };
  // Lists are laid out first, so that a section's index lands in an array.
  const outline = Object.fromEntries(
    Object.entries(declared.fields).flatMap(([name, field]) =>
      field.kind === 'list' && field.item.kind === 'group' ? [[name, Array<Json>(field.length ?? 0).fill({})]] : [],
    ),
  );
  const assemble = (identity: JsonObject | undefined, parts: readonly (readonly [Path, JsonObject])[]): JsonObject => ({
    formatVersion: FORMAT_VERSION,
    deviceType,
    ...identity,
    settings: parts.reduce<Json>((settings, [path, values]) => {
      const siblings = valueAt(settings, path);
      return withValueAt(settings, path, { ...(isObject(siblings) ? siblings : {}), ...values });
    }, outline),
  });

  return [
    operation({
      name: 'read-settings',
      kind: 'read',
      topic: TOPICS.backup,
      label: t('Back up the settings', 'Сохранить настройки'),
      summary,
      // A backup taken in the middle of a change would be of no moment at all.
      lock: 'change',
      result: documentFields,
      async run(call) {
        const { identity, sections } = await declared.open(call);
        const parts: [Path, JsonObject][] = [];
        for (const { path, block } of sections) {
          call.progress(
            t(`reading ${parts.length + 1} of ${sections.length}`, `чтение ${parts.length + 1} из ${sections.length}`),
          );
          parts.push([path, await readBlock(block)]);
        }
        return assemble(identity, parts);
      },
    }),
    operation({
      name: 'write-settings',
      kind: 'write',
      topic: TOPICS.backup,
      label: t('Restore the settings', 'Восстановить настройки'),
      summary: t(
        'Checks a saved document, writes only what differs, and lists the changes.',
        'Проверяет сохранённый документ, записывает только отличия и перечисляет их.',
      ),
      args: {
        document: document(t('Document', 'Документ'), {
          required: true,
          help: t(
            'What read-settings gave, whole or in part. The payload may be the document itself.',
            'Результат read-settings, целиком или частично. Сам payload может быть документом.',
          ),
        }),
        dryRun: reportFields.dryRun,
      },
      result: { ...documentFields, ...reportFields },
      example: { formatVersion: FORMAT_VERSION, deviceType, ...declared.example, dryRun: true },
      async run(call, { document: saved, dryRun }) {
        checkHeader(saved, deviceType, [...Object.keys(documentFields), 'changes']);
        const patch = parseValue(settingsField, saved.settings, ['settings'], 'patch');
        const { identity, sections } = await declared.open(call);
        checkIdentity(saved, identity ?? {});
        const plans: Plan[] = [];
        for (const { path, block } of sections) {
          call.progress(
            t(
              `checking ${plans.length + 1} of ${sections.length}`,
              `проверка ${plans.length + 1} из ${sections.length}`,
            ),
          );
          plans.push(await planWrite(call, block, partFor(patch, path), path));
        }
        const found = dryRun
          ? plans.map(({ block, before }) => block.layout.read(before))
          : await carryOut(call, plans);
        const changes = plans.flatMap(({ prefix, changes }) =>
          changes.map(({ path, from, to }) => ({ path: [...prefix, ...path].join('.'), from, to })),
        );
        const parts = plans.map(({ prefix }, index) => [prefix, found[index] ?? {}] as const);
        return { ...assemble(identity, parts), dryRun, changes };
      },
    }),
  ];
}

/** A `null` above a section must fail as it would inside one, and not pass for "nothing given". */
function partFor(patch: Json, path: Path): Json {
  const isCut = path.some((_, depth) => valueAt(patch, path.slice(0, depth)) === null);
  const part = valueAt(patch, path);
  return isCut ? null : part === undefined ? {} : part;
}
