import { group } from '../../catalogue/fields';
import { t } from '../../catalogue/text';
import type { Call } from '../common/device';
import { record, type Cells } from '../common/layout';
import { settingsOperations, type Section } from '../common/settings-document';
import { completeLoop, loopCells, loopFields } from './loops';
import { memoryBlock } from './memory';
import { loopsOf, programField, readProgram, type Program } from './programs';
import { EVERY_PUMP, pumpsLayout } from './pumps';
import { scheduleField, scheduleFields, schedulesOf } from './schedules';
import { completeVentilation, ventilationLayout } from './ventilation';

const SCHEDULES = t('Schedules', 'Недельные графики');

/** One block, since loops, pumps and ventilation share their mode bytes. */
function section(call: Call, program: Program): Section {
  const loops = loopsOf(program);
  const hasVentilation = program.roles[2] === 'ventilation';
  const cells: Cells = {
    ...Object.fromEntries(loops.map(({ loop, role }) => [`loop${loop}`, record(loopCells(loop, role))])),
    ...(hasVentilation && { ventilation: ventilationLayout }),
    pumps: pumpsLayout(program, false),
    schedules: record(schedulesOf(program)),
  };
  const block = memoryBlock(call, record(cells), (before, after) => {
    for (const { loop, role } of loops) completeLoop(call, loop, role, before, after);
    if (hasVentilation) completeVentilation(before, after);
  });
  return { path: [], block };
}

export const backupOperations = settingsOperations({
  deviceType: 'vtr',
  summary: t(
    "All of the running program's settings and schedules as one document. The address, password and clock are left alone.",
    'Все уставки и графики действующей программы одним документом. Адрес, пароль и часы не затрагиваются.',
  ),
  identityFields: { program: programField },
  fields: {
    loop1: group(t('Loop 1', 'Контур 1'), loopFields),
    loop2: group(t('Loop 2', 'Контур 2'), loopFields),
    ventilation: ventilationLayout.field,
    pumps: pumpsLayout(EVERY_PUMP, false).field,
    schedules: group(
      SCHEDULES,
      Object.fromEntries(scheduleField.options.map(({ value, label }) => [value, group(label, scheduleFields)])),
    ),
  },
  example: { program: 12, settings: { loop2: { setpoint1: 58 } } },
  async open(call) {
    const program = await readProgram(call);
    return { identity: { program: program.number }, sections: [section(call, program)] };
  },
});
