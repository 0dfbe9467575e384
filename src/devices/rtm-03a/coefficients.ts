// Tables 9 to 20 of the manual. Each field's symbol is the vendor's.
import { celsius, integer, number, type Field, type NumberField } from '../../catalogue/fields';
import type { JsonObject } from '../../catalogue/json';
import { t, type Text } from '../../catalogue/text';
import { array, bit, bitsOf, f32le, numeric, record, u8, type Cells, type Layout } from '../common/layout';

export interface CoefficientBlock {
  readonly name: string;
  /** The write's code is this plus 70h. */
  readonly readCode: number;
  readonly label: Text;
  readonly summary: Text;
  readonly layout: Layout;
  /** The bytes before the unused one and the checksum. */
  readonly size: number;
  /** Pairs of a minimum and the maximum that it may not exceed. */
  readonly ordered?: readonly (readonly [string, string])[];
  readonly scope?: 'controller' | 'first-loop';
  readonly example: JsonObject;
}

const DOUBTFUL = t('The manuals leave its meaning in doubt.', 'Смысл параметра в руководствах не раскрыт однозначно.');
type More = Partial<NumberField>;
const value = (symbol: string, label: Text, more?: More): Field => number(label, { symbol, ...more });
const degrees = (symbol: string, label: Text, more?: More): Field =>
  celsius(label, { symbol, min: -50, max: 150, ...more });
const sensor = (symbol: string, label: Text, more?: More): Field =>
  integer(label, { symbol, min: 0, max: 8, help: t('0: none.', '0: нет.'), ...more });
const doubtful = { help: DOUBTFUL };
const [seconds, minutes, hours] = [{ unit: 's' }, { unit: 'min', max: 120 }, { unit: 'h' }] as const;
const HYSTERESIS = t('Hysteresis', 'Гистерезис');

/** Consecutive floats. `null` is one that is unused, and so preserved. */
function floats(
  fields: Record<string, Field | null>,
  tail: Cells = {},
  tailBytes = 0,
): Pick<CoefficientBlock, 'layout' | 'size'> {
  const entries = Object.entries(fields);
  const cells = entries.flatMap(([name, field], index) =>
    field ? [[name, numeric(f32le(4 * index), field)] as const] : [],
  );
  return { layout: record({ ...Object.fromEntries(cells), ...tail }), size: 4 * entries.length + tailBytes };
}

const threshold = (delayHelp?: Text): Pick<CoefficientBlock, 'layout' | 'size'> =>
  floats(
    {
      threshold: degrees('уровень температуры', t('Threshold', 'Уровень температуры')),
      hysteresis: degrees('гистерезис', HYSTERESIS),
    },
    {
      sensor: numeric(bitsOf(u8(8), 0, 4), sensor('установки, биты 0–3', t('Sensor', 'Номер датчика'))),
      triggerBelow: bit(u8(8), 7, t('Acts below the threshold', 'Срабатывает ниже уровня'), {
        symbol: 'установки, бит 7',
      }),
      delay: numeric(
        u8(9),
        integer(t('Delay', 'Задержка'), { symbol: 'время', min: 0, max: 255, unit: 'h', help: delayHelp }),
      ),
    },
    2,
  );

const pumpTimes = {
  changeoverInterval: value('Трез', t('Changeover interval', 'Период смены насосов'), hours),
  startDelay: value('Твкл', t('Start delay', 'Задержка включения'), seconds),
  stopDelay: value('Твыкл', t('Stop delay', 'Задержка выключения'), seconds),
};

export const COEFFICIENT_BLOCKS: readonly CoefficientBlock[] = [
  {
    name: 'heating-curve',
    readCode: 0x20,
    label: t('the heating curve', 'тепловой график'),
    summary: t('How the flow temperature follows the outdoor one.', 'Зависимость температуры подачи от наружной.'),
    ...floats({
      baseTemperature: degrees(
        'темп-ра основания',
        t('Outdoor temperature where it starts to rise', 'Температура основания'),
      ),
      slope1: value('кру-на 1-го участка', t('First slope', 'Крутизна 1-го участка')),
      slope2: value('кру-на 2-го участка', t('Second slope', 'Крутизна 2-го участка')),
      breakpointTemperature: degrees('темп-ра перегиба', t('Outdoor temperature at the bend', 'Температура перегиба')),
      maxFlowTemperature: degrees('темп-ра макс.', t('Highest flow temperature', 'Максимальная температура')),
      minFlowTemperature: degrees('темп-ра мин.', t('Lowest flow temperature', 'Минимальная температура')),
      setback1: degrees('темп-ра сниж. 1', t('Setback 1', 'Снижение 1')),
      setback2: degrees('темп-ра сниж. 2', t('Setback 2', 'Снижение 2')),
      roomSetpoint: degrees('темп-ра воздуха', t('Room setpoint', 'Температура воздуха')),
      kr: value('кр', t('Coefficient Kr', 'Коэффициент Кр'), doubtful),
      kMax: value('к макс', t('Coefficient K max', 'Коэффициент К макс'), doubtful),
    }),
    ordered: [['minFlowTemperature', 'maxFlowTemperature']],
    example: { slope1: 1.6 },
  },
  {
    name: 'pid',
    readCode: 0x21,
    label: t('the PID settings', 'ПИД-регулятор'),
    summary: t("How the loop's valve is driven.", 'Коэффициенты управления клапаном контура.'),
    ...floats({
      integralTime: value('время интегрирования', t('Integral time', 'Время интегрирования'), seconds),
      derivativeTime: value('время дифференцирования', t('Derivative time', 'Время дифференцирования'), seconds),
      proportionalBand: value('диапазон пропорциональности', t('Proportional band', 'Диапазон пропорциональности')),
      derivativeGain: value('коэф. усил. диффер-ой части', t('Derivative gain', 'Усиление дифференциальной части')),
      maxOutput: value('U max', t('Highest output', 'Максимальное воздействие'), { unit: '%' }),
      minOutput: value('U min', t('Lowest output', 'Минимальное воздействие'), {
        unit: '%',
        help: t('Or the shortest pulse, in 0.1 s.', 'Либо наименьший импульс, в 0,1 с.'),
      }),
      unused: null,
      feedForwardGain: value('коэф. предв. диффер-ния', t('Feed-forward gain', 'Коэффициент упреждения')),
      feedForwardSensor: sensor('номер датчика', t('Feed-forward sensor', 'Датчик для упреждения')),
      hysteresis: value('гистерезис', HYSTERESIS),
    }),
    ordered: [['minOutput', 'maxOutput']],
    example: { integralTime: 90 },
  },
  {
    name: 'return-limit',
    readCode: 0x22,
    label: t('the return limit', 'контроль обратки'),
    summary: t(
      'The limit on the return water, by outdoor temperature.',
      'Ограничение температуры обратного теплоносителя по наружной.',
    ),
    ...floats({
      limitAtZero: degrees('КО_t0', t('Limit at 0 °C outdoors', 'Предел при наружной 0 °C')),
      limitSlope: value('КО_K', t('Slope', 'Крутизна')),
      minLimit: degrees('КО_tm', t('Lowest limit', 'Минимальный предел')),
      timeConstant: value('КО_T', t('Time constant', 'Постоянная времени')),
      hysteresis: value('КО_Об', HYSTERESIS),
      fastThreshold: value('МО_тип', t('Threshold of the fast limit', 'Порог быстрого ограничения'), doubtful),
      fastDelay: value('МО_T', t('Delay of the fast limit', 'Задержка быстрого ограничения')),
    }),
    example: { limitAtZero: 45 },
  },
  {
    name: 'network-limit',
    readCode: 0x23,
    label: t('the network limit', 'ограничение по сети'),
    summary: t('Keeps the setpoint below the district supply.', 'Удерживает задание ниже температуры сетевой воды.'),
    ...floats({
      // The reference frames write 1.6 here, so this one is not held to whole numbers.
      sensor: sensor('ОС_Nt', t('Sensor on the district supply', 'Датчик сетевой подачи'), { step: undefined }),
      minDifference: degrees('ОС_dt', t('Least difference', 'Наименьшая разность')),
    }),
    example: { minDifference: 8 },
  },
  {
    name: 'compensation',
    readCode: 0x24,
    label: t('the compensation', 'компенсация'),
    summary: t(
      'How long the outdoor and room temperatures are averaged.',
      'Время усреднения наружной и комнатной температур.',
    ),
    ...floats({
      outdoorAveragingTime: value('ТкомпН', t('Outdoor averaging time', 'Усреднение наружной'), hours),
      roomAveragingTime: value('ТкомпН (2)', t('Room averaging time', 'Усреднение комнатной'), {
        ...hours,
        ...doubtful,
      }),
    }),
    example: { outdoorAveragingTime: 6 },
  },
  {
    name: 'setback',
    readCode: 0x25,
    label: t('setback and warm-up', 'снижение и прогрев'),
    summary: t('How setback and warm-up depend on the weather.', 'Зависимость снижения и прогрева от погоды.'),
    ...floats({
      noSetbackOutdoor: degrees('tсн_n0', t('Outdoor temperature of no setback', 'Наружная без снижения'), doubtful),
      fullSetbackOutdoor: degrees(
        'tсн_nM',
        t('Outdoor temperature of full setback', 'Наружная полного снижения'),
        doubtful,
      ),
      earlySetbackTime: value('Tсн_n0', t('Early setback at 0 °C', 'Опережение снижения при 0 °C'), minutes),
      earlySetbackSlope: value('Tсн_Kp', t('Slope of early setback', 'Крутизна опережения')),
      warmUpTime: value('Tпр_n0', t('Warm-up at 0 °C', 'Время прогрева при 0 °C'), minutes),
      warmUpSlope: value('Tпр_Kp', t('Slope of warm-up', 'Крутизна прогрева')),
      maxBoostOutdoor: degrees('tпр_nM', t('Outdoor temperature of most boost', 'Наружная наибольшего прогрева')),
      minBoostOutdoor: degrees('tпр_n0', t('Outdoor temperature of least boost', 'Наружная наименьшего прогрева')),
      maxBoost: degrees('tпрMax', t('Most boost', 'Наибольший прогрев')),
    }),
    example: { warmUpTime: 45 },
  },
  {
    name: 'protection',
    readCode: 0x26,
    label: t('the protection', 'защита'),
    summary: t('The emergency setpoint and frost protection.', 'Аварийное задание и защита от замораживания.'),
    ...floats({
      emergencySetpoint: degrees('tавар', t('Emergency setpoint', 'Аварийное задание')),
      maxCorrection: degrees('tкомп', t('Largest correction', 'Наибольшая коррекция')),
      frostSensor: sensor('Nt Мор', t('Frost sensor', 'Датчик защиты от замораживания')),
      frostPumpTemperature: degrees('Tна Мор', t('The pump starts at', 'Температура включения насоса')),
      frostValveTemperature: degrees('Tкл Мор', t('The valve opens at', 'Температура открытия клапана')),
    }),
    example: { emergencySetpoint: 55 },
  },
  {
    name: 'heating-limit',
    readCode: 0x27,
    label: t('the heating limit', 'предел отопления'),
    summary: t('The temperature at which heating stops.', 'Температура, при которой отопление отключается.'),
    ...threshold(),
    example: { threshold: 12 },
  },
  {
    name: 'make-up',
    readCode: 0x29,
    label: t('the make-up pumps', 'подпитка'),
    summary: t('Timing of the make-up pumps.', 'Временные параметры насосов подпитки.'),
    ...floats({ ...pumpTimes, unused: null }),
    scope: 'first-loop',
    example: { startDelay: 20 },
  },
  {
    name: 'sensor-correction',
    readCode: 0x2a,
    label: t('the sensor correction', 'коррекция температур'),
    summary: t("What is added to each sensor's reading.", 'Поправки к показаниям датчиков.'),
    layout: record({
      offsets: array(t('Offsets', 'Поправки'), 8, (index) =>
        numeric(f32le(4 * index), degrees('коэффициент коррекции', t('Sensor', 'Датчик'))),
      ),
    }),
    size: 32,
    scope: 'controller',
    example: { offsets: { 0: -0.5 } },
  },
  {
    name: 'pumps',
    readCode: 0x2b,
    label: t('the pumps', 'насосы'),
    summary: t("Timing of the loop's pumps.", 'Временные параметры насосов контура.'),
    ...floats({ ...pumpTimes, exerciseTime: value('Тпрокр', t('Exercise time', 'Время прокрутки'), doubtful) }),
    example: { changeoverInterval: 48 },
  },
  {
    name: 'pump-by-temperature',
    readCode: 0x2d,
    label: t('the pump threshold', 'работа насосов по температуре'),
    summary: t('The temperature that switches the pump.', 'Температура, по которой переключается насос.'),
    ...threshold(
      t(
        'Hours by the protocol manual, seconds by the operating manual.',
        'По описанию протокола — часы, по руководству по эксплуатации — секунды.',
      ),
    ),
    example: { threshold: 5 },
  },
];
