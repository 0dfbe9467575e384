const WAKE = 'wake: precedes every command';

module.exports = [
  { rows: ['TRM38 temperatures', WAKE], operation: 'read-temperatures' },
  { rows: ['TRM38 setpoints and deltas', WAKE], operation: 'read-setpoints' },
  {
    rows: ['TRM38 temperatures', 'TRM38 setpoints and deltas'],
    operation: 'read-status',
    also: { deltas: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4] },
  },
  { rows: ['the same bytes from a TRM34'], operation: 'read-setpoints', settings: { model: 'trm34' } },
  {
    rows: ['TRM38 temperatures'],
    operation: 'read-temperatures',
    settings: { model: 'trm33', scale: 1 },
    result: { temperatures: [215, -123, 0] },
  },
  {
    rows: ['TRM38 temperatures'],
    operation: 'read-status',
    settings: { model: 'trm32' },
    result: { temperatures: [21.5, -12.3, 0, 1199.9], computedSetpoints: [null, null], hotWaterSetpoint: 55 },
  },
  // Without a checksum, noise cannot be told from data.
  {
    rows: ['one word'],
    operation: 'read-memory',
    payload: { start: 162, length: 2, checked: false },
    failsOnNoise: true,
  },
  {
    rows: ['one byte'],
    operation: 'read-memory',
    payload: { start: 160, length: 1, checked: false },
    failsOnNoise: true,
  },
];
