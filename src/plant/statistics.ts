import { choice, document, flag, group, integer, list, number, text } from '../catalogue/fields';
import type { JsonObject } from '../catalogue/json';
import { t, type Language } from '../catalogue/text';
import type { Plant } from './plant';
import { deviceName, warningsOf } from './warnings';

export const stateField = choice(t('State of the line', 'Состояние линии'), {
  opening: t('opening', 'открывается'),
  open: t('open', 'открыта'),
  down: t('down', 'нет связи'),
  released: t('released', 'порт освобождён'),
  closed: t('closed', 'закрыта'),
});
export const reasonField = text(t('Why it is down', 'Причина'));
export const onlineField = flag(t('Online', 'На связи'));
export const deviceFields = { type: text(t('Type', 'Тип')), address: integer(t('Address', 'Адрес')) };

export const statisticsFields = {
  state: stateField,
  reason: reasonField,
  load: number(t("Share of the line's time in use, 0 to 1", 'Доля занятого времени, от 0 до 1')),
  queueDepth: integer(t('Waiting operations', 'Операций в очереди')),
  echo: flag(t('The adapter echoes', 'У адаптера есть эхо')),
  devices: list(
    t('Devices', 'Приборы'),
    group(t('Device', 'Прибор'), {
      ...deviceFields,
      online: onlineField,
      exchanges: integer(t('Exchanges', 'Обменов')),
      timeouts: integer(t('Timeouts', 'Без ответа')),
      badReplies: integer(t('Bad replies', 'Неверных ответов')),
      latencyMs: number(t('From request to end of reply', 'От запроса до конца ответа'), { unit: 'ms' }),
      dialect: document(t('Learned dialect', 'Определённые варианты протокола')),
    }),
  ),
  warnings: list(
    t('Warnings', 'Предупреждения'),
    group(t('Warning', 'Предупреждение'), { code: text(t('Code', 'Код')), text: text(t('Text', 'Текст')) }),
  ),
};

export const lineState = ({ line: { link } }: Plant, language: Language): JsonObject => ({
  state: link.state,
  reason: link.fault?.text[language] ?? null,
});

export function readStatistics(plant: Plant, language: Language): JsonObject {
  const { line } = plant;
  const echo = line.wire.echo.state;
  return {
    ...lineState(plant, language),
    load: Math.round(1000 * line.load.share) / 1000,
    queueDepth: line.scheduler.waiting.size,
    echo: echo === 'unknown' ? null : echo === 'on',
    devices: plant.stations.map((station) => ({
      ...deviceName(station),
      online: line.link.fault ? false : (station.online ?? null),
      ...station.counts,
      latencyMs: station.latencyMs === undefined ? null : Math.round(10 * station.latencyMs) / 10,
      dialect: Object.fromEntries(station.dialects),
    })),
    warnings: warningsOf(plant).map(({ code, text: words }) => ({ code, text: words[language] })),
  };
}
