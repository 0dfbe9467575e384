// Standard Modbus RTU frames at slave 17. The system tests check the same functions against pymodbus.
const bits = (digits) => [...digits].map((digit) => digit === '1');

module.exports = [
  {
    frames: [['11 01 00 13 00 25 0E 84', '11 01 05 CD 6B B2 0E 1B 45 E6']],
    operation: 'read-coils',
    payload: { start: 19, length: 37 },
    result: { start: 19, values: bits('1011001111010110010011010111000011011') },
  },
  {
    frames: [['11 02 00 C4 00 16 BA A9', '11 02 03 AC DB 35 20 18']],
    operation: 'read-discrete-inputs',
    payload: { start: 196, length: 22 },
    result: { values: bits('0011010111011011101011') },
  },
  {
    frames: [['11 03 00 6B 00 03 76 87', '11 03 06 AE 41 56 52 43 40 49 AD']],
    operation: 'read-holding-registers',
    payload: { start: 107, length: 3 },
    result: { values: [0xae41, 0x5652, 0x4340] },
  },
  {
    frames: [['11 04 00 08 00 01 B2 98', '11 04 02 00 0A F8 F4']],
    operation: 'read-input-registers',
    payload: { start: 8, length: 1 },
    result: { values: [10] },
  },
  {
    frames: [['11 05 00 AC FF 00 4E 8B', '11 05 00 AC FF 00 4E 8B']],
    operation: 'write-coils',
    payload: { start: 172, values: true },
    result: { start: 172, values: [true] },
  },
  {
    frames: [['11 06 00 01 00 03 9A 9B', '11 06 00 01 00 03 9A 9B']],
    operation: 'write-registers',
    payload: { start: 1, values: [3] },
    result: { values: [3] },
  },
  {
    frames: [['11 0F 00 13 00 0A 02 CD 01 BF 0B', '11 0F 00 13 00 0A 26 99']],
    operation: 'write-coils',
    payload: { start: 19, values: bits('1011001110') },
    result: { values: bits('1011001110') },
  },
  {
    frames: [['11 10 00 01 00 02 04 00 0A 01 02 C6 F0', '11 10 00 01 00 02 12 98']],
    operation: 'write-registers',
    payload: { start: 1, values: [10, 258] },
    result: { values: [10, 258] },
  },
];
