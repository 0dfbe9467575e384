import { group, list, type Fields } from '../../catalogue/fields';
import { t } from '../../catalogue/text';
import type { Call } from '../common/device';
import { settingsOperations, type Section } from '../common/settings-document';
import { coefficientBlock } from './blocks';
import { COEFFICIENT_BLOCKS, type CoefficientBlock } from './coefficients';
import { functionsBlock, functionsLayout } from './functions';
import { bindingsLayout, configuredTypesLayout, installedLayout, loopTypesBlock, sensorsBlock } from './loop-setup';
import { LOOP } from './loops';

const keyOf = ({ name }: CoefficientBlock): string =>
  name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
const fieldsOf = (blocks: readonly CoefficientBlock[]): Fields =>
  Object.fromEntries(blocks.map((block) => [keyOf(block), { ...block.layout.field, label: block.label }]));

const shared = COEFFICIENT_BLOCKS.filter(({ scope }) => scope);
const perLoop = COEFFICIENT_BLOCKS.filter(({ scope }) => !scope);

/** What a loop is and does comes last, so that it starts with its sensors and coefficients in place. */
const sections = (call: Call): Section[] => [
  // Every loop reports which sensors are installed, but there is one set of them.
  { path: ['sensors'], block: { ...sensorsBlock(call, 1), layout: installedLayout } },
  ...[1, 2, 3].flatMap((loop) => [
    { path: ['loops', `${loop - 1}`, 'sensors'], block: { ...sensorsBlock(call, loop), layout: bindingsLayout } },
    ...perLoop.map((block) => ({
      path: ['loops', `${loop - 1}`, keyOf(block)],
      block: coefficientBlock(call, block, loop),
    })),
  ]),
  ...shared.map((block) => ({ path: [keyOf(block)], block: coefficientBlock(call, block) })),
  { path: ['loopTypes'], block: { ...loopTypesBlock(call), layout: configuredTypesLayout } },
  { path: ['functions'], block: functionsBlock(call) },
];

export const backupOperations = settingsOperations({
  deviceType: 'rtm-03a',
  summary: t(
    'Loop types, sensors, functions and all coefficients as one document. Ports and identity are left alone.',
    'Типы контуров, датчики, функции и все коэффициенты одним документом. Порты, имя и номер не затрагиваются.',
  ),
  fields: {
    loops: list(
      t('Loops', 'Контуры'),
      group(LOOP, { sensors: { ...bindingsLayout.field, label: t('sensors', 'датчики') }, ...fieldsOf(perLoop) }),
      { length: 3 },
    ),
    sensors: { ...installedLayout.field, label: t('sensors', 'датчики') },
    ...fieldsOf(shared),
    loopTypes: { ...configuredTypesLayout.field, label: t('loop types', 'типы контуров') },
    functions: { ...functionsLayout.field, label: t('functions', 'функции') },
  },
  example: { settings: { loops: { 0: { heatingCurve: { slope1: 1.6 } } } } },
  open: (call) => Promise.resolve({ sections: sections(call) }),
});
