const PREPARE = 'prepare a flash write';
const flags = (...pins) => Array.from({ length: 8 }, (_, pin) => pins.includes(pin));

module.exports = [
  { rows: ['address'], operation: 'read-address' },
  { rows: ['identity'], operation: 'read-identity' },
  {
    rows: ['inputs'],
    operation: 'read-inputs',
    also: { health: { powerLost: true, framing: false, processorReset: true } },
  },
  {
    rows: ['inputs', 'counters: two blocks'],
    operation: 'read-status',
    also: { counters: { pin7: 4000000000, pin4: 7 } },
  },
  { rows: ['counters: two blocks'], operation: 'read-counters' },
  {
    rows: ['health, then clear: power was off, processor was reset'],
    operation: 'read-health',
    configured: { clear: true },
    result: {
      health: {
        powerLost: true,
        flashSilent: false,
        flashChecksum: false,
        packetChecksum: false,
        framing: false,
        overflow: false,
        recordMissed: false,
        processorReset: true,
      },
    },
  },
  { rows: ['debounce'], operation: 'read-debounce' },
  { rows: ['bounce times'], operation: 'read-bounce-times' },
  { rows: ['clock, in a UTC+3 zone'], operation: 'read-clock' },
  { rows: ['power times, likewise'], operation: 'read-power-times' },
  {
    rows: ['freeze with tag 1000 (this device acknowledges)'],
    operation: 'freeze',
    payload: { tag: 1000 },
    result: { tag: 1000, time: null },
  },
  { rows: ['frozen data'], operation: 'read-frozen', also: { time: null } },
  { rows: ['journal size'], operation: 'read-journal-size' },
  {
    rows: ['journal record 0, the newest', 'journal size'],
    operation: 'read-journal',
    payload: { count: 1 },
    pick: ({ records }) => records[0],
  },
  { rows: ['journal mask'], operation: 'read-journal-mask' },
  {
    rows: ['set the journal mask to pins 0 and 7'],
    operation: 'write-journal-mask',
    payload: { pins: flags(0, 7) },
    result: { pins: flags(0, 7) },
  },
  {
    rows: ['reset the counters of pins 7 and 5'],
    operation: 'reset-counters',
    payload: '7, 5',
    result: { counters: { pin4: 7, pin5: 0, pin6: 8210, pin7: 0 } },
  },
  { rows: ['clear health'], operation: 'clear-health', result: { health: { powerLost: false } } },
  {
    rows: ['set the clock to 2026-12-20 11:10:45'],
    operation: 'write-clock',
    payload: '20.12.2026 11:10:45',
    pick: ({ time }) => time.slice(0, 18),
    result: '2026-12-20T11:10:4',
  },
  {
    rows: ['round the clock to the minute'],
    operation: 'sync-clock',
    pick: ({ time }) => time.slice(11, 19),
    result: '11:31:00',
  },
  {
    rows: ['set debounce to 1..8 ms', PREPARE],
    operation: 'write-debounce',
    payload: [1, 2, 3, 4, 5, 6, 7, 8],
    result: { intervalsMs: [1, 2, 3, 4, 5, 6, 7, 8] },
  },
  {
    rows: ['set filtered input', PREPARE],
    operation: 'write-input-mode',
    prepare: (sim) => (sim.filtered = 0),
    payload: 'on',
    result: { filtered: true },
  },
  { rows: ['set 115200 baud', PREPARE], operation: 'write-baud-rate', payload: '115200', result: { baudRate: 115200 } },
  { rows: ['change the address to 7', PREPARE], operation: 'write-address', payload: 7, result: { address: 7 } },
  // The row's address is 258, which Modbus could not reach afterwards, so the node refuses it there.
  { rows: ['switch to Modbus'], simulatorOnly: true, after: [PREPARE] },
  {
    frames: [['05 64 00 00 07 00 FF 02 22 BA 1E 45 00 00 00 00 A1 56']],
    operation: 'switch-protocol',
    settings: { address: 7 },
    payload: 'modbus',
    result: { done: true },
  },
  {
    rows: ['debounce', 'inputs', 'journal mask'],
    operation: 'read-settings',
    result: {
      formatVersion: 1,
      deviceType: 'mc1202i',
      settings: {
        debounce: { intervalsMs: [20, 20, 20, 20, 5, 5, 5, 1] },
        inputMode: { filtered: true },
        journalMask: { pins: flags(0, 1, 2, 3) },
      },
    },
  },
  {
    rows: ['set debounce to 1..8 ms', 'set the journal mask to pins 0 and 7'],
    operation: 'write-settings',
    payload: {
      formatVersion: 1,
      deviceType: 'mc1202i',
      settings: { debounce: { intervalsMs: [1, 2, 3, 4, 5, 6, 7, 8] }, journalMask: { pins: flags(0, 7) } },
    },
    pick: ({ changes }) => changes.length,
    result: 12,
  },
];
