/** Eight data bits always. */
export interface LineFormat {
  readonly baudRate: number;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopBits: 1 | 2;
}

export const characterMs = ({ baudRate, parity, stopBits }: LineFormat): number =>
  (1000 * (1 + 8 + (parity === 'none' ? 0 : 1) + stopBits)) / baudRate;

export const sameFormat = (a: LineFormat, b: LineFormat): boolean =>
  a.baudRate === b.baudRate && a.parity === b.parity && a.stopBits === b.stopBits;

/** Such as `9600 8N1`. */
export const formatName = ({ baudRate, parity, stopBits }: LineFormat): string =>
  `${baudRate} 8${parity.charAt(0).toUpperCase()}${stopBits}`;
