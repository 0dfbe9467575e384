const bytes = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const hex = (buffer) =>
  buffer
    .toString('hex')
    .toUpperCase()
    .replace(/(..)(?!$)/g, '$1 ');

/** Modbus CRC by the Yakhont manual's steps, apart from the project's code. */
function withModbusCrc(body) {
  let crc = 0xffff;
  for (const byte of body) {
    crc ^= byte;
    for (let shift = 0; shift < 8; shift++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return Buffer.from([...body, crc & 0xff, crc >> 8]);
}

module.exports = { bytes, hex, withModbusCrc };
