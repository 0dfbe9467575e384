const armed = (sim) => {
  sim.cipherKey = Buffer.alloc(16);
  sim.sessionKey = [1, 2, 3, 4, 5, 6, 7, 8];
  sim.registers[0x0b] = 4;
};

module.exports = [
  { rows: ['identity'], operation: 'read-identity' },
  {
    rows: ['identity'],
    operation: 'read-registers',
    payload: { start: 0, length: 3 },
    result: { start: 0, values: [8, 247, 4] },
  },
  { rows: ['status, all quiet'], operation: 'read-status' },
  {
    rows: ['status: loop 1 is a security loop in alarm'],
    operation: 'read-status',
    also: {
      outputs: { attentionRelay: true },
      config: { loop1Security: true, loop1IntegrationMs: 300, activeLoops: [false, true, true, true] },
    },
  },
  { rows: ['status: fire on loop 2'], operation: 'read-status' },
  {
    rows: ['write the acknowledge mask'],
    operation: 'write-acknowledge-mask',
    payload: { loops: { 0: true, 2: true } },
  },
  { rows: ['read the acknowledge mask'], operation: 'read-acknowledge-mask' },
  { rows: ['reset'], operation: 'reset', result: { done: true } },
  {
    rows: ['store the cipher key 00..0F'],
    operation: 'write-cipher-key',
    payload: { key: '000102030405060708090A0B0C0D0E0F' },
    result: { done: true },
  },
  { rows: ['arm (any value)'], operation: 'arm', result: { security: 'armed' } },
  {
    rows: ['reset while armed: exception 07', 'its reason'],
    operation: 'reset',
    prepare: armed,
    error: ['DEVICE_ERROR', /8Bh.*while armed/],
  },
  { rows: ['its reason'], operation: 'read-diagnostic', also: { reason: 'reset-while-armed' } },
  { rows: ['session key'], operation: 'read-session-key' },
  {
    rows: ['disarm with a code that the flow supplies'],
    operation: 'disarm',
    prepare: armed,
    payload: { code: 'F1E2D3C4B5A69788' },
    result: { security: 'disarmed' },
  },
  { rows: ['unknown function: exception 01'], simulatorOnly: true },
  { rows: ['set 14400 baud'], operation: 'write-baud-rate', payload: 14400, result: { baudRate: 14400 } },
  { rows: ['set address 12'], operation: 'write-address', payload: { newAddress: 12 }, result: { address: 12 } },
];
