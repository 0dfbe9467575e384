// The flags of 2.2.1, as far as each program has them.
import { celsius, choice, group, list } from '../../catalogue/fields';
import type { JsonObject } from '../../catalogue/json';
import { t } from '../../catalogue/text';
import { operation, TOPICS, type Call } from '../common/device';
import { bit, bitsOf, coded, derived, fieldsOf, record, u8, type Cell, type Cells } from '../common/layout';
import { LOOP, loopField, loopModes } from './loops';
import { RAM, readImage } from './memory';
import { loopsOf, programField, readProgram, roleField, type LoopNumber, type Program, type Role } from './programs';
import { pumpModes, STANDBY, standbyModes } from './pumps';
import { readTemperatures, temperatureFields } from './temperatures';
import { VENTILATION, ventilationModes } from './ventilation';

const [FAULTS_1, FAULTS_2, VENTILATION_STATE] = [u8(RAM + 0x2b), u8(RAM + 0x2d), u8(RAM + 0x2e)];

const valveField = choice(t('Valve', 'Исполнительное устройство'), {
  idle: t('neither open nor closed', 'не открыто и не закрыто'),
  open: t('open', 'открыто'),
  closed: t('closed', 'закрыто'),
});
const faultField = choice(t('Fault', 'Отказ'), {
  'return-sensor': t('return sensor', 'датчик обратной воды'),
  'outdoor-sensor': t('outdoor sensor', 'датчик наружного воздуха'),
  'loop-sensor': t("the loop's own sensor", 'датчик температуры контура'),
  'heating-system': t('heating system', 'система отопления'),
  any: t('at least one fault', 'есть хотя бы один отказ'),
});

function faults(loop: LoopNumber, role: Role): Cell {
  const own = loop === 1 ? FAULTS_1 : FAULTS_2;
  // Only a second heating loop has return and outdoor flags of its own. Ventilation is alone, and has the first pair.
  const sensors = loop === 1 || role === 'ventilation' ? FAULTS_1 : role === 'heating' ? FAULTS_2 : undefined;
  const flags = [
    ['return-sensor', sensors, 0],
    ['outdoor-sensor', sensors, 1],
    ['loop-sensor', own, 2],
    ['heating-system', role === 'heating' ? own : undefined, 4],
    ['any', own, 5],
  ] as const;
  return derived(list(t('Faults', 'Отказы'), faultField), [FAULTS_1, FAULTS_2], (image) =>
    flags.filter(([, byte, index]) => byte && bitsOf(byte, index, 1).get(image)).map(([name]) => name),
  );
}

const loopCells = (loop: LoopNumber, role: Role): Cells => ({
  ...loopModes(loop, role),
  // The manual prints the two loops' bits in opposite order.
  valve:
    loop === 1
      ? coded(bitsOf(u8(RAM + 0x2a), 6, 2), valveField, ['idle', 'open', 'closed'])
      : coded(bitsOf(u8(RAM + 0x2c), 6, 2), valveField, ['idle', 'closed', 'open']),
  faults: faults(loop, role),
  ...pumpModes(loop),
});

const common = {
  sensorPowerFault: bit(FAULTS_1, 6, t('Fault of the sensor supply', 'Отказ питания термодатчиков')),
  timerFault: bit(FAULTS_1, 7, t('Fault of the timer', 'Отказ таймера')),
};
const standbyRunning = bit(
  u8(RAM + 0x21),
  5,
  t('The standby pump is on, for equal run time', 'Резервный насос включён по равномерному ресурсу'),
);
const standby = record(
  {
    mainPumpFault: bit(FAULTS_2, 1, t('Fault of the main pump', 'Отказ основного насоса')),
    standbyPumpFault: bit(FAULTS_2, 0, t('Fault of the standby pump', 'Отказ резервного насоса')),
    standbyRunning,
    ...standbyModes,
  },
  STANDBY,
);
const ventilation = record(
  {
    idle: bit(VENTILATION_STATE, 0, t('Idle', 'Дежурный режим'), {}, 0),
    regulating: bit(VENTILATION_STATE, 1, t('Regulating', 'Регулирование')),
    warmingUp: bit(VENTILATION_STATE, 2, t('Warming the heater', 'Прогрев калорифера')),
    returnOverheated: bit(VENTILATION_STATE, 3, t('Return water overheated', 'Перегрев обратной воды')),
    started: bit(VENTILATION_STATE, 6, t('Started', 'Пуск'), {}, 0),
    standbyRunning,
    ...ventilationModes,
  },
  VENTILATION,
);

const programCells = ({ hasStandbyPump, roles }: Program): Cells => ({
  ...common,
  ...(hasStandbyPump && { standby }),
  ...(roles[2] === 'ventilation' && { ventilation }),
});

async function readStatus(call: Call): Promise<JsonObject> {
  const program = await readProgram(call);
  const { readings, setpoints } = await readTemperatures(call, program);
  const loops = loopsOf(program).map((named) => ({ ...named, layout: record(loopCells(named.loop, named.role)) }));
  const rest = record(programCells(program));
  const image = await readImage(call, [...rest.spans, ...loops.flatMap(({ layout }) => layout.spans)]);
  return {
    program: program.number,
    ...readings,
    loops: loops.map(({ loop, role, layout }) => ({
      loop,
      role,
      setpoint: setpoints.readUInt8(loop - 1),
      ...layout.read(image),
    })),
    ...rest.read(image),
  };
}

export const statusOperations = [
  operation({
    name: 'read-status',
    kind: 'read',
    topic: TOPICS.state,
    label: t('Read the status', 'Чтение: состояние'),
    summary: t(
      "The program, temperatures, each loop's setpoint, valve and faults, and every flag.",
      'Программа, температуры, задание, клапан и отказы каждого контура, все флаги.',
    ),
    result: {
      program: programField,
      ...temperatureFields,
      loops: list(
        t('Loops that the program has', 'Контуры программы'),
        group(LOOP, {
          loop: loopField,
          role: roleField,
          setpoint: celsius(t('Present setpoint', 'Текущее задание')),
          ...fieldsOf(loopCells(1, 'heating')),
        }),
      ),
      ...fieldsOf({ ...common, standby, ventilation }),
    },
    run: readStatus,
  }),
  operation({
    name: 'read-temperatures',
    kind: 'read',
    topic: TOPICS.state,
    label: t('Read the temperatures', 'Чтение: температуры'),
    summary: t(
      'T1 to T6. An input with a contact or nothing on it reads null.',
      'Т1…Т6. Для входа с контактом или без датчика выдаётся null.',
    ),
    result: temperatureFields,
    run: async (call) => (await readTemperatures(call, await readProgram(call))).readings,
  }),
];
