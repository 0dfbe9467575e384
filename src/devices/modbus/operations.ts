import { hasCode } from '../../catalogue/errors';
import { flag, integer, list, type Field } from '../../catalogue/fields';
import { sameJson, type JsonObject } from '../../catalogue/json';
import { hexByte, t, type Text } from '../../catalogue/text';
import type { Request } from '../../line/request';
import { readLabel, writeLabel } from '../common/block-operations';
import { commandOnce } from '../common/careful-write';
import { DONE, doneFields, operation, type Call, type Operation } from '../common/device';
import { checkSpan, lengthField, startField } from '../common/memory';
import { verifyFailed } from '../common/outcomes';
import * as modbus from './frames';

const ADDRESSES = 0x10000;
const VALUES = t('Values', 'Значения');
const start = { ...startField(ADDRESSES), help: t('As on the wire, from 0.', 'Как в кадре, начиная с 0.') };

interface Table {
  readonly name: string;
  readonly label: Text;
  readonly readCode: number;
  readonly item: Field;
  readonly maxRead: number;
}
const bits = { item: flag(t('Bit', 'Бит')), maxRead: 2000 };
const registers = { item: integer(t('Register', 'Регистр'), { min: 0, max: 0xffff }), maxRead: 125 };
const COILS = { ...bits, name: 'coils', label: t('coils', 'флаги (coils)'), readCode: modbus.READ_COILS };
const HOLDING = {
  ...registers,
  name: 'holding-registers',
  label: t('holding registers', 'регистры хранения'),
  readCode: modbus.READ_HOLDING_REGISTERS,
};
const TABLES: readonly Table[] = [
  HOLDING,
  {
    ...registers,
    name: 'input-registers',
    label: t('input registers', 'регистры ввода'),
    readCode: modbus.READ_INPUT_REGISTERS,
  },
  COILS,
  {
    ...bits,
    name: 'discrete-inputs',
    label: t('discrete inputs', 'дискретные входы'),
    readCode: modbus.READ_DISCRETE_INPUTS,
  },
];

/** Nothing is known of the device, so it is probed where the flow reads anyway, at other lengths. A refusal serves too. */
function probesAt(address: number, code: number, first: number): () => Request<Buffer>[] {
  const unit = modbus.readsBits(code) ? 8 : 1;
  return () => [0, 1, 2].map((more) => modbus.readRequest(address, code, first, 1 + more * unit));
}

export async function readTable(
  { session }: Call,
  code: number,
  first: number,
  count: number,
): Promise<(number | boolean)[]> {
  checkSpan({ start: first, length: count }, ADDRESSES);
  const request = modbus.readRequest(session.address, code, first, count);
  const data = await session.exchange({ ...request, probes: probesAt(session.address, code, first) });
  return modbus.readsBits(code) ? modbus.unpackBits(data, count) : modbus.wordsOf(data);
}

const readOperation = ({ name, label, readCode, item, maxRead }: Table): Operation =>
  operation({
    name: `read-${name}`,
    kind: 'read',
    topic: t('Reading', 'Чтение'),
    label: readLabel(label),
    summary: t(`Modbus function ${hexByte(readCode)}.`, `Функция Modbus ${hexByte(readCode)}.`),
    args: { start, length: lengthField(maxRead) },
    result: { start, values: list(VALUES, item, { firstNumber: 0 }) },
    example: { start: 0, length: 3 },
    run: async (call, args) => ({
      start: args.start,
      values: await readTable(call, readCode, args.start, args.length),
    }),
  });

type Encoder = (address: number, first: number, values: number[], multiple: boolean) => Request<Buffer>;

const writeOperation = (
  name: string,
  table: Table,
  codes: string,
  maxLength: number,
  example: JsonObject,
  encode: Encoder,
): Operation =>
  operation({
    name,
    kind: 'write',
    topic: t('Writing', 'Запись'),
    label: writeLabel(table.label),
    summary: t(
      `Modbus functions ${codes}. Always sent, and never sent twice.`,
      `Функции Modbus ${codes}. Запись отправляется всегда и только один раз.`,
    ),
    args: {
      start,
      values: list(VALUES, table.item, { minLength: 1, maxLength, required: true }),
      multiple: flag(t('Group function for one value too', 'Групповая функция и для одного значения'), {
        default: false,
      }),
      verify: flag(t('Read back', 'Проверять чтением'), {
        default: true,
        help: t('Turn off for a command that clears itself.', 'Выключите для команды, которая сбрасывается сама.'),
      }),
    },
    result: { start, values: list(VALUES, table.item, { firstNumber: 0 }), ...doneFields },
    example,
    async run(call, { start: first, values, multiple, verify }) {
      checkSpan({ start: first, length: values.length }, ADDRESSES);
      const { address } = call.session;
      const request = {
        ...encode(address, first, values.map(Number), multiple),
        probes: probesAt(address, table.readCode, first),
      };
      const send = (): Promise<Buffer> => call.session.exchange(request);
      if (!verify) return send().then(() => DONE);
      // A device may refuse to read what it lets one write.
      const read = (): Promise<(number | boolean)[] | undefined> =>
        readTable(call, table.readCode, first, values.length).catch((error: Error) =>
          hasCode(error, 'DEVICE_ERROR') ? undefined : Promise.reject(error),
        );
      const found = await commandOnce(send, read, (state) => sameJson(state, values));
      if (!found) return DONE;
      const wrong = found.findIndex((value, index) => value !== values[index]);
      if (wrong < 0) return { start: first, values: found };
      throw verifyFailed(
        t(
          `address ${first + wrong} reads back as ${found[wrong]}`,
          `по адресу ${first + wrong} читается ${found[wrong]}`,
        ),
      );
    },
  });

export const modbusOperations = [
  ...TABLES.map(readOperation),
  writeOperation(
    'write-registers',
    HOLDING,
    '06, 10h',
    123,
    { start: 0, values: [215] },
    (address, first, values, multiple) =>
      values.length === 1 && !multiple
        ? modbus.writeOneRequest(address, modbus.WRITE_REGISTER, first, values[0] ?? 0)
        : modbus.writeManyRequest(address, modbus.WRITE_REGISTERS, first, values.length, modbus.words(...values)),
  ),
  writeOperation(
    'write-coils',
    COILS,
    '05, 0Fh',
    1968,
    { start: 0, values: [true] },
    (address, first, values, multiple) =>
      values.length === 1 && !multiple
        ? modbus.writeOneRequest(address, modbus.WRITE_COIL, first, values[0] ? 0xff00 : 0)
        : modbus.writeManyRequest(
            address,
            modbus.WRITE_COILS,
            first,
            values.length,
            modbus.packBits(values.map(Boolean)),
          ),
  ),
];
