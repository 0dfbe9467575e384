// Structures of appendix A that several commands share.
import { integer, type ListField } from '../../catalogue/fields';
import { times, type JsonObject } from '../../catalogue/json';
import { t, type Text } from '../../catalogue/text';
import { array, bit, numeric, record, u32le, u8, type Cell, type Layout } from '../common/layout';
import { numbered } from '../common/labels';
import { point, type DeclaredPoint, type PointSource } from '../common/points';

export const PIN = t('Pin', 'Вход');
export const perPin = (label: Text, item: (pin: number) => Cell): Cell => array(label, 8, item, { firstNumber: 0 });

/** Each value of a byte of flags is decoded once, since a module may be polled over a hundred times a second. */
export function pinFlags(offset: number, label: Text): Cell {
  const cell = perPin(label, (pin) => bit(u8(offset), pin, PIN));
  const decoded = new Array<boolean[] | undefined>(256);
  return { ...cell, read: (image) => (decoded[image.readUInt8(offset)] ??= cell.read(image) as boolean[]).slice() };
}
export const inputsAt = (offset: number): Cell => pinFlags(offset, t('Inputs', 'Состояние входов'));

/** A point for each pin of the list `name`, as `input0` to `input7`. */
export function pinPoints(
  first: number,
  id: string,
  source: PointSource,
  layout: Layout,
  name: string,
  label: Text,
): DeclaredPoint[] {
  const { item } = layout.field.fields[name] as ListField;
  return times(8, (pin) =>
    point(first + pin, `${id}${pin}`, source, `${name}.${pin}`, item, { label: numbered(label, pin) }),
  );
}

export const COUNTER_PINS = [4, 5, 6, 7] as const;
/** Pin 7 comes first on the wire, and is bit 0 of the reset mask. */
export const counterIndex = (pin: number): number => 7 - pin;

export const countersAt = (offset: number): Layout =>
  record(
    Object.fromEntries(
      COUNTER_PINS.map((pin) => [
        `pin${pin}`,
        numeric(u32le(offset + 4 * counterIndex(pin)), integer(t(`Pin ${pin}`, `Вход ${pin}`))),
      ]),
    ),
    t('Counters', 'Счётчики импульсов'),
  );

const HEALTH = {
  powerLost: t('Power was lost', 'Отключение питания'),
  flashSilent: t('The flash memory does not answer', 'Флеш-память не отвечает'),
  flashChecksum: t('Checksum error in flash', 'Ошибка CRC флеш-памяти'),
  packetChecksum: t('Checksum error in a packet', 'Ошибка CRC пакета'),
  framing: t('Framing error', 'Ошибка канала RS-485'),
  overflow: t('Receiver overflow', 'Переполнение приёмника'),
  recordMissed: t('A journal record was missed', 'Пропущена запись журнала'),
  processorReset: t('The processor was reset', 'Сброс процессора'),
};

export function healthAt(offset: number): Layout {
  const layout = record(
    Object.fromEntries(Object.entries(HEALTH).map(([name, label], index) => [name, bit(u8(offset), index, label)])),
    t('Health', 'Байт состояния'),
  );
  const decoded = new Array<JsonObject | undefined>(256);
  return { ...layout, read: (image) => ({ ...(decoded[image.readUInt8(offset)] ??= layout.read(image)) }) };
}
