import { connect } from 'node:net';
import { messageOf, PlantroomError } from '../../catalogue/errors';
import { printable, t } from '../../catalogue/text';
import type { ConnectionEvents } from './transport';

const CONNECT_TIMEOUT_MS = 5000;
const KEEP_ALIVE_MS = 10_000;
export const GATEWAY_ALLOWANCE_MS = 300;

export interface Gateway {
  readonly host: string;
  readonly port: number;
}
export const gatewayName = ({ host, port }: Gateway): string => `${printable(host, 200)}:${port}`;

export function gatewayDown(gateway: Gateway, error: unknown): PlantroomError {
  const [name, cause] = [gatewayName(gateway), messageOf((error as NodeJS.ErrnoException | undefined)?.code ?? error)];
  return new PlantroomError(
    'LINE_DOWN',
    t(
      `No connection to the gateway ${name} (${cause}). Check its power, address and port, and that no other client is connected.`,
      `Нет соединения со шлюзом ${name} (${cause}). Проверьте его питание, адрес и порт, а также не подключён ли другой клиент.`,
    ),
  );
}

export interface OpenSocket {
  readonly write: (bytes: Buffer) => void;
  readonly close: () => Promise<void>;
}

export function openSocket(gateway: Gateway, events: ConnectionEvents, abort: AbortSignal): Promise<OpenSocket> {
  return new Promise((resolve, reject) => {
    const socket = connect({ ...gateway, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    const closed = new Promise<void>((done) => socket.once('close', () => done()));
    let state: 'connecting' | 'open' | 'ended' = 'connecting';
    const close = (): Promise<void> => {
      clearTimeout(timer);
      abort.removeEventListener('abort', cancel);
      // A reset also drops what the system has not delivered yet, so no old write arrives late.
      if (state === 'open' && !socket.destroyed && socket.writable) socket.resetAndDestroy();
      else socket.destroy();
      state = 'ended';
      return closed;
    };
    const fail = (cause: unknown): void => {
      const was = state;
      void close();
      if (was === 'connecting') reject(gatewayDown(gateway, cause));
      if (was === 'open') events.lost(gatewayDown(gateway, cause));
    };
    const cancel = (): void => fail('cancelled');
    const timer = setTimeout(() => fail('ETIMEDOUT'), CONNECT_TIMEOUT_MS);
    abort.addEventListener('abort', cancel);
    socket.on('error', fail);
    socket.on('end', () => fail('closed by the gateway'));
    socket.on('data', (chunk: Buffer) => state === 'open' && events.data(chunk));
    socket.on('connect', () => {
      clearTimeout(timer);
      state = 'open';
      resolve({ write: (bytes) => void (state === 'open' && socket.write(bytes)), close });
    });
  });
}
