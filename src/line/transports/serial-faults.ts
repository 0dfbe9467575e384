import { messageOf, PlantroomError } from '../../catalogue/errors';
import { printable, t, type Text } from '../../catalogue/text';
import { formatName, type LineFormat } from '../format';

/** By what Linux, macOS and Windows say. */
const CURES: readonly (readonly [RegExp, Text])[] = [
  [
    /no such file|not found|ENOENT|no such device/i,
    t(
      'The port does not exist. Check the path and that the adapter is plugged in; in Docker, pass it with --device.',
      'Такого порта нет. Проверьте путь и подключение адаптера; в Docker передайте устройство через --device.',
    ),
  ],
  [
    /lock|busy|temporarily unavailable|access denied/i,
    t(
      'Another program or node holds the port. Close it, or stop ModemManager if that has taken it.',
      'Порт занят другой программой или узлом. Закройте их или остановите ModemManager, если порт занял он.',
    ),
  ],
  [
    /permission|not permitted|EACCES/i,
    t(
      "Node-RED's user may not open the port. Add it to the group dialout, and restart Node-RED.",
      'У пользователя Node-RED нет прав на порт. Добавьте его в группу dialout и перезапустите Node-RED.',
    ),
  ],
];
const GENERAL_CURE = t(
  'Check that it is a serial port and takes this speed.',
  'Проверьте, что это последовательный порт и он поддерживает такую скорость.',
);

export function cannotOpen(path: string, error: unknown): PlantroomError {
  const [name, cause] = [printable(path, 200), messageOf(error).replace(/^Error:? /, '')];
  const cure = CURES.find(([sign]) => sign.test(cause.replace(path, '')))?.[1] ?? GENERAL_CURE;
  return new PlantroomError(
    'LINE_DOWN',
    t(`Cannot open ${name} (${cause}).`, `Не удалось открыть ${name} (${cause}).`),
  ).and(cure);
}

export function portLost(path: string, error: unknown): PlantroomError {
  const [name, cause] = [printable(path, 200), messageOf(error)];
  return new PlantroomError(
    'LINE_DOWN',
    t(
      `${name} has gone (${cause}). Check the adapter and its cable; the line reconnects by itself.`,
      `Порт ${name} пропал (${cause}). Проверьте адаптер и кабель; линия подключится сама.`,
    ),
  );
}

export function portShared(path: string, otherPath: string): PlantroomError {
  const [name, other] = [printable(path, 200), printable(otherPath, 200)];
  return new PlantroomError(
    'LINE_DOWN',
    t(
      `${name} is the port that another serial-line already holds as ${other}. Let all of its devices share one line.`,
      `Порт ${name} уже открыт другой линией serial-line как ${other}. Подключите все его приборы к одной линии.`,
    ),
  );
}

export function noBinding(error: unknown): PlantroomError {
  const cause = messageOf(error);
  return new PlantroomError(
    'LINE_DOWN',
    t(
      `The serialport package's native part did not load (${cause}). Run "npm rebuild --build-from-source" in Node-RED's folder, or use a gateway.`,
      `Не загрузился двоичный модуль пакета serialport (${cause}). Выполните «npm rebuild --build-from-source» в папке Node-RED или используйте шлюз.`,
    ),
  );
}

export const noSignals = (cause: Text): PlantroomError =>
  new PlantroomError(
    'UNSUPPORTED',
    t(
      `Selecting an AC-2 channel needs RTS and DTR, but ${cause.en}. Use a port or an rfc2217 gateway that has them, or address 0 for a direct connection.`,
      `Для выбора канала АС-2 нужны RTS и DTR, но ${cause.ru}. Используйте порт или шлюз rfc2217 с этими сигналами либо адрес 0 при прямом подключении.`,
    ),
  );

export function formatRefused(place: string, format: LineFormat): PlantroomError {
  const [name, wanted] = [printable(place, 200), formatName(format)];
  return new PlantroomError(
    'UNSUPPORTED',
    t(
      `${name} does not take the format ${wanted}. Check what its port supports.`,
      `${name} не принимает формат ${wanted}. Проверьте возможности его порта.`,
    ),
  );
}
