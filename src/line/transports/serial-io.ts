// An open serial port, and how to get one through serialport's binding layer.
import type { SerialPort } from 'serialport';
import type { LineFormat } from '../format';
import type { Signals } from './transport';

type PortSettings = Required<LineFormat> & { readonly path: string };

export interface OpenPort {
  /** A failure goes to `onError`. */
  write(bytes: Buffer): void;
  update(options: { baudRate: number }): Promise<void>;
  set(signals: Signals): Promise<void>;
  /** No callback runs once this is called. */
  close(): Promise<void>;
}

export type PortOpener = (
  settings: PortSettings,
  onData: (chunk: Buffer) => void,
  onError: (error: unknown) => void,
) => Promise<OpenPort>;

export type Binding = Pick<typeof SerialPort.binding, 'list'> & {
  open(settings: PortSettings): Promise<
    Pick<OpenPort, 'update' | 'set' | 'close'> & {
      read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
      write(bytes: Buffer): Promise<void>;
    }
  >;
};

export const READ_BYTES = 4096;

export const bindingOpener =
  (binding: Binding): PortOpener =>
  async (settings, onData, onError) => {
    const port = await binding.open(settings);
    let isRunning = true;
    const fail = (error: unknown): void => {
      if (isRunning) onError(error);
      isRunning = false;
    };
    const read = async (buffer: Buffer): Promise<void> => {
      while (isRunning) {
        const { bytesRead } = await port.read(buffer, 0, READ_BYTES);
        if (isRunning && bytesRead > 0) onData(buffer.subarray(0, bytesRead));
      }
    };
    read(Buffer.allocUnsafe(READ_BYTES)).catch(fail);
    return {
      write: (bytes) => void (isRunning && port.write(bytes).catch(fail)),
      update: (options) => port.update(options),
      set: (signals) => port.set(signals),
      close() {
        isRunning = false;
        return port.close();
      },
    };
  };
