import { choice, integer } from '../../catalogue/fields';
import type { JsonObject } from '../../catalogue/json';
import { t, verbatim } from '../../catalogue/text';
import type { LineFormat } from '../../line/format';
import { blockOperations } from '../common/block-operations';
import type { Block } from '../common/careful-write';
import { TOPICS, type Call } from '../common/device';
import { Dialect } from '../common/dialect';
import { coded, numeric, record, u16le, u8 } from '../common/layout';
import { Relocation } from '../common/relocation';
import { readNumbered } from './frames';
import { writeFrame } from './loops';

export const portCodes = new Dialect(
  'portCodes',
  t('Codes of the port settings', 'Коды параметров порта'),
  t(
    "Those of the vendor's meters. Auto uses them only if a port reads as the format in use.",
    'Как у счётчиков того же изготовителя. «Авто» использует их, только если порт читается с действующим форматом.',
  ),
  ['as-meters'],
);

const layout = record({
  baudRate: numeric(u16le(0), choice(t('Speed', 'Скорость'), [600, 1200, 2400, 4800, 9600, 19200], { unit: 'baud' })),
  interface: coded(
    u8(2),
    choice(t('Interface', 'Интерфейс'), { 'rs-232': verbatim('RS-232'), 'rs-485': verbatim('RS-485') }),
    ['rs-232', 'rs-485'],
  ),
  dataBits: numeric(u8(3), choice(t('Data bits', 'Бит данных'), [8])),
  parity: coded(
    u8(4),
    choice(t('Parity', 'Паритет'), {
      none: t('none', 'нет'),
      odd: t('odd', 'нечётность'),
      even: t('even', 'чётность'),
    }),
    ['none', 'odd', 'even'],
  ),
  stopBits: numeric(u8(5), choice(t('Stop bits', 'Стоповых бит'), [1, 2])),
  address: numeric(u8(6), integer(t('Address', 'Адрес'), { min: 1, max: 255 })),
});

const readPort = (call: Call, port: number): Promise<Buffer> => readNumbered(call, 0x0e, port, 8);
const formatOf = ({ baudRate, parity, stopBits }: JsonObject): LineFormat =>
  ({ baudRate, parity, stopBits }) as LineFormat;

function hasOurFormat({ session }: Call, image: Buffer): boolean {
  const port = layout.read(image);
  return port.dataBits === 8 && Object.entries(session.format).every(([name, value]) => port[name] === value);
}

function portBlock(call: Call, port: number): Block {
  const relocation = new Relocation(call, (at) => readPort(at, port));
  return {
    layout,
    read: () => relocation.read(),
    async frames(before, after) {
      const mayBeOurs = hasOurFormat(call, before);
      await portCodes.settle(call, async () =>
        mayBeOurs || hasOurFormat(call, await readPort(call, 1 - port)) ? ['as-meters'] : [],
      );
      const [was, next] = [layout.read(before), layout.read(after)];
      const address = was.address === call.session.address ? (next.address as number) : undefined;
      await relocation.plan({ address, format: mayBeOurs ? formatOf(next) : undefined });
      return [writeFrame(call, 0x88, [port, 0], after)];
    },
  };
}

export const portOperations = blockOperations({
  name: 'port',
  topic: TOPICS.service,
  label: t('a port', 'параметры порта'),
  summary: t('Speed, format and address of one of the two ports.', 'Скорость, формат и адрес одного из двух портов.'),
  dangerous: true,
  args: { port: integer(t('Port', 'Порт'), { min: 0, max: 1, required: true }) },
  fields: layout.field.fields,
  example: { port: 0, baudRate: 19200 },
  open: (call, { port }) => portBlock(call, port),
});
