const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const manifest = require('../../package.json');
const { assertIncludes } = require('../support/shape');
const { install, ROOT } = require('./support/installs');
const { startNodeRed } = require('./support/node-red');

const folder = path.join(ROOT, 'examples');

/** As shipped, but each debug node reports to the test under its name. */
const load = (name, adjust = (node) => node) =>
  JSON.parse(fs.readFileSync(path.join(folder, `${name}.json`), 'utf8'))
    .map(adjust)
    .map((node) =>
      node.type === 'debug'
        ? {
            ...node,
            type: 'function',
            outputs: 0,
            func: `global.get('report')(${JSON.stringify(`${name} ${node.name}`)}, msg);`,
          }
        : node,
    );

/** By example: what to do and what must come out. */
const CHECKS = {
  'rtm-03a': async ({ press, next }) => {
    assertIncludes(await next('Status'), { types: [2, 1, 0] });
    assertIncludes(await press('slope1: 1.6', 'Curve'), { slope1: 1.6, slope2: 1.1 });
  },
  trm3x: async ({ next }) =>
    assert.deepEqual([(await next('TRM38')).temperatures.length, (await next('TRM32')).hotWaterSetpoint], [8, 55]),
  vtr: async ({ press, next }) => {
    assertIncludes(await next('Status'), { program: 12 });
    assert.equal((await press('Monday 05:30', 'Schedule')).days.monday[0].time, '05:30');
  },
  'yakhont-4i': async ({ press, next }) => {
    assertIncludes(await next('Status'), { fire: false });
    assertIncludes(await press('Raise a fire', 'Fire'), { loops: ['normal', 'alarm', 'normal', 'normal'] });
  },
  mc1202i: async ({ next }) =>
    assert.ok((await next('Status')).counters.pin7 > 0 && (await next('Journal')).records.length >= 3),
  'serial-line-modbus': async ({ press, next }) =>
    assert.deepEqual(
      [(await next('Registers')).values, await press('Write 215', 'Written')],
      [[100, 101, 102], { start: 10, values: [215] }],
    ),
  'serial-line-tool': async ({ press, next }) => {
    assertIncludes(
      [await next('Statistics'), await next('Trace'), await next('Watch')],
      [{ devices: [{ address: 2 }] }, { direction: 'tx' }, { online: true }],
    );
    assertIncludes((await press('Scan 1 to 3', 'Scan')).devices, [{ type: 'yakhont-4i', address: 2 }]);
  },
  'serial-line': async ({ press }) =>
    assertIncludes(
      [await press('Identity of 247', 'Result'), await press('Status of 12', 'Result')],
      [{ address: 247 }, { fire: false }],
    ),
  'mixed-rs485-line': ({ red }) =>
    red.waitFor(() => new Set(red.received('mixed-rs485-line Readings').map(({ device }) => device.type)).size === 4),
  'nightly-clock-sync': async ({ press, next }) => {
    for (const { driftSeconds } of [
      await press('04:10 every night', 'Clock'),
      await next('Clock'),
      await next('Clock'),
    ])
      assert.ok(Math.abs(driftSeconds) <= 2);
  },
  'backup-to-file': async ({ red, press }) => {
    await press('Back up', 'Saved');
    const file = path.join(red.userDir, 'vtr-04168.json');
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('"setpoint1": 55', '"setpoint1": 57'));
    assert.deepEqual((await press('Compare', 'Changes')).changes, [{ path: 'loop2.setpoint1', from: 55, to: 57 }]);
  },
  'archive-to-csv': async ({ red, press }) => {
    await press('Export', 'CSV');
    assert.match(
      fs.readFileSync(path.join(red.userDir, 'rtm-03a-events.csv'), 'utf8'),
      /^time,loop1,loop2,loop3,power\r\n(20[^,]+,[\w-]+,normal,stop,on\r\n){5}$/,
    );
  },
  'handling-errors': async ({ press }) => {
    const errors = [
      await press('A value out of range', 'Mend the flow', 'error'),
      await press('Drop the panel', 'No link', 'error'),
    ];
    assert.deepEqual(
      errors.map(({ code }) => code),
      ['INVALID_ARGUMENT', 'TIMEOUT'],
    );
  },
};

describe('the examples', () => {
  let red;
  before(async () => (red = await startNodeRed(await install())));
  after(() => red.stop());

  it('cover every node type, and each has a test', () => {
    const names = fs.readdirSync(folder).map((file) => path.basename(file, '.json'));
    assert.deepEqual(names.sort(), [...Object.keys(CHECKS), 'mqtt'].sort());
    assert.deepEqual(
      Object.keys(manifest['node-red'].nodes).filter((type) => !names.includes(type)),
      [],
    );
  });

  for (const [name, check] of Object.entries(CHECKS)) {
    it(name, async () => {
      const flows = load(name);
      await red.deploy(flows);
      const next = async (debug, part = 'payload') =>
        (await red.waitFor(() => red.received(`${name} ${debug}`).shift()))[part];
      const press = async (inject, ...output) => {
        await fetch(`${red.url}/inject/${flows.find((node) => node.name === inject).id}`, { method: 'POST' });
        return next(...output);
      };
      await check({ red, press, next });
      assert.doesNotMatch(red.child.output, /\[error\]/);
    });
  }

  it('mqtt, against a real broker', async () => {
    const broker = await (await import('aedes')).Aedes.createBroker();
    const server = net.createServer(broker.handle).listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const published = {};
      let isSubscribed = false;
      broker.on('subscribe', () => (isSubscribed = true));
      broker.on('publish', ({ topic, payload }, client) => client && (published[topic] = JSON.parse(payload)));
      await red.deploy(
        load('mqtt', (node) => (node.type === 'mqtt-broker' ? { ...node, port: server.address().port } : node)),
      );
      await red.waitFor(() => isSubscribed);
      const write = (payload) => {
        delete published['plantroom/vtr/4168/write-loop'];
        broker.publish({ topic: 'plantroom/vtr/4168/loop-2/set', payload, qos: 0, retain: false }, () => undefined);
        return red.waitFor(() => published['plantroom/vtr/4168/write-loop']);
      };
      assertIncludes(await write('{"setpoint1":"58"}'), { loop: 2, setpoint1: 58 });
      assertIncludes(await write('{"setpoint1":580}'), { error: 'INVALID_ARGUMENT' });
      assert.equal((await red.waitFor(() => published['plantroom/vtr/4168/read-temperatures'])).temperatures.length, 6);
    } finally {
      await red.deploy([]);
      await new Promise((resolve) => broker.close(() => server.close(resolve)));
    }
  });
});
