const { importMap } = require('../../dist/src/maps/import/import-map');
const { planReads, rulesOf, wireCost } = require('../../dist/src/maps/planner');
const { mapOf } = require('../../dist/src/maps/table');
const { seeded } = require('../../test/support/random');
const { devicesOnPty } = require('../../test/system/support/devices');
const { install } = require('../../test/system/support/installs');
const { flowOf, startNodeRed } = require('../../test/system/support/node-red');
const contenders = require('../contenders');
const { median } = require('../race');

const PEERS = ['node-red-contrib-modbus@5.23.3', 'node-red-node-serialport@2.0.3'];
const BYTE_MS = 10_000 / 9600;
/** The simulated device's, between a request and its reply. */
const TURNAROUND_MS = 4;
const METER = { type: 'serial-line-modbus', address: 1 };

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const gaps = (moments) => moments.slice(1).map((atMs, index) => atMs - moments[index]);
const row = (name, text) => console.log(`  ${name.padEnd(52)}${text}`);
const verdict = (target, isMet) => `(target: ${target}; ${isMet ? 'met' : 'NOT MET'})`;

/** Values of one or two registers, in small groups with gaps of every size between them. */
function scattered(count) {
  const random = seeded(13);
  let address = 0;
  return times(count, () => {
    const start = address + random.pick([0, 0, 0, 1, 2, 4, 7, 15, 40]);
    address = start + random.between(1, 2);
    return { start, end: address };
  });
}

const tableOf = (values, table = 'holding') =>
  [
    'name,table,address,type',
    ...values.map(({ start, end }, at) => `v${at},${table},${start},${end - start > 1 ? 'float32' : ''}`),
  ].join('\n');

/** From the standard, and apart from the planner: the best of every way to cut the values into reads. */
function leastWireMs(values) {
  const readMs = (registers) => (8 + 5 + 2 * registers + 3.5) * BYTE_MS + TURNAROUND_MS;
  const least = [0];
  for (const [last, { end }] of values.entries()) {
    const ways = values
      .slice(0, last + 1)
      .map(({ start }, first) => (end - start > 125 ? Infinity : least[first] + readMs(end - start)));
    least.push(Math.min(...ways));
  }
  return least.at(-1);
}

/** The median time for one round of `requests`, in a flow that always has the next ones waiting. */
async function roundMs(map, flowsFor, requests) {
  const wire = await devicesOnPty([{ ...METER, settings: { map } }]);
  const next = `{ payload: ${JSON.stringify(requests)}[sent++ % ${requests.length}] }`;
  const feeder = {
    initialize: `let sent = 0;\nsetTimeout(() => node.send([[${next}, ${next}]]), 1500);`,
    func: `let sent = context.get('sent') ?? 2;
      if ((sent - 1) % ${requests.length} === 0) global.get('report')('rounds', { atMs: Date.now() });
      context.set('sent', sent + 1);
      return ${next};`,
  };
  const flows = flowsFor(wire.path).map((node) => (node.id === 'results' ? { ...node, ...feeder } : node));
  const red = await startNodeRed(await install(4, 'tarball', PEERS), { flows });
  await red.waitFor(() => red.received('rounds').length > 9);
  await red.stop();
  await wire.stop();
  return median(
    gaps(
      red
        .received('rounds')
        .slice(2)
        .map(({ atMs }) => atMs),
    ),
  );
}

async function mapWire() {
  console.log('A map of 60 scattered values at 9600 baud, one poll');
  const values = scattered(60);
  const [map, leastMs] = [{ table: tableOf(values), maxGap: 125 }, leastWireMs(values)];
  const ours = (maxGap) => (path) => [
    ...contenders.ours(path, { baudRate: 9600, device: { ...METER, map: 'map' }, operation: 'read-points' }),
    { id: 'map', type: 'plantroom-map', ...map, maxGap },
  ];
  const peer = (reads) =>
    roundMs(
      map,
      (path) => contenders.modbus(path, 1),
      reads.map(({ start, end }) => ({ fc: 3, unitid: 1, address: start, quantity: end - start })),
    );
  const blocks = values.reduce(
    (joined, value) =>
      joined.at(-1)?.end === value.start ? joined.with(-1, { ...joined.at(-1), end: value.end }) : [...joined, value],
    [],
  );
  const show = (name, takenMs, note = '') =>
    row(name, `${takenMs.toFixed(0)} ms, ${((100 * takenMs) / leastMs).toFixed(1)}% ${note}`);
  show('the least possible', leastMs);
  const takenMs = await roundMs(map, ours(125), [{}]);
  show('Plantroom, reading across gaps', takenMs, verdict('within 3%', takenMs <= 1.03 * leastMs));
  show('Plantroom, maxGap 0', await roundMs(map, ours(0), [{}]));
  show(`node-red-contrib-modbus, ${blocks.length} contiguous blocks`, await peer(blocks));
  show('node-red-contrib-modbus, one by one', await peer(values));
}

async function durationMs(work) {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

async function mapPlan() {
  console.log('Planning 5,000 rows, the slowest of three runs');
  const dense = times(5000, (start) => ({ start, end: start + 1 }));
  for (const [name, table] of [
    ['scattered registers', tableOf(scattered(5000))],
    ['neighbouring registers', tableOf(dense)],
    ['neighbouring coils', tableOf(dense, 'coil')],
  ]) {
    const map = mapOf({ table, maxGap: 125 });
    let slowestMs = 0;
    for (let run = 0; run < 3; run++)
      slowestMs = Math.max(
        slowestMs,
        await durationMs(() => planReads(map.rows, rulesOf(map), wireCost(BYTE_MS, 3.5 * BYTE_MS))),
      );
    row(name, `${slowestMs.toFixed(1)} ms ${verdict('under 100 ms', slowestMs < 100)}`);
  }
}

const ANSWERS = { addressing: 'modicon', factor: 'divide' };
const vendorFile = (rows) =>
  Buffer.from(
    [
      'Register;Description;Data type;Gain;Unit;R/W',
      ...times(rows, (at) => `${40001 + at};Flow temperature;S16;10;°C;RW`),
    ].join('\r\n'),
  );

async function mapImport() {
  console.log("Importing a vendor's table");
  const [small, large] = [[], []];
  for (let run = 0; run < 9; run++) {
    small.push(await durationMs(() => importMap(vendorFile(500), ANSWERS)));
    large.push(await durationMs(() => importMap(vendorFile(5000), ANSWERS)));
  }
  const ratio = median(large) / median(small);
  row(
    '500 and 5,000 rows',
    `${median(small).toFixed(0)} and ${median(large).toFixed(0)} ms, ${ratio.toFixed(1)} times ${verdict('12 at most', ratio <= 12)}`,
  );

  const periodMs = 100;
  const poller = {
    ...METER,
    id: 'meter',
    line: 'line',
    operation: 'read-holding-registers',
    intervalSeconds: periodMs / 1000,
    wires: [['stamp']],
    args: { start: { type: 'num', value: '0' }, length: { type: 'num', value: '1' } },
  };
  const stamp = { id: 'stamp', type: 'function', outputs: 1, func: 'return { atMs: Date.now() };' };
  const red = await startNodeRed(await install(4), {
    flows: flowOf([{ id: 'line', type: 'serial-line', transport: 'simulator' }], [poller, stamp]),
  });
  const body = JSON.stringify({ name: 'large.csv', base64: vendorFile(5000).toString('base64'), answers: ANSWERS });
  await red.waitFor(() => red.received('stamp').length > 20);
  const from = red.received('stamp').length - 1;
  for (let run = 0; run < 10; run++) {
    const response = await fetch(`${red.url}/plantroom/maps/import`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    if (!(await response.json()).table) throw new Error('the import failed');
  }
  await red.stop();
  const longestMs = Math.max(
    ...gaps(
      red
        .received('stamp')
        .slice(from)
        .map(({ atMs }) => atMs),
    ),
  );
  row(
    `longest period of a ${periodMs} ms poll in ten imports`,
    `${longestMs} ms ${verdict('under 150 ms', longestMs < 1.5 * periodMs)}`,
  );
}

module.exports = { 'map-wire': mapWire, 'map-plan': mapPlan, 'map-import': mapImport };
