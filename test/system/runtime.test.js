// What only a whole Node-RED shows: subflows, HTTP, context stores, languages and logs.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { deviceType } = require('../../dist/src/devices');
const { startGateway } = require('../support/gateway');
const { devicesOnPty } = require('./support/devices');
const { install } = require('./support/installs');
const { flowOf, startNodeRed } = require('./support/node-red');
const { scratch, sleep, stopAfterEach } = require('./support/processes');

const LINE = { id: 'line', type: 'serial-line', transport: 'simulator' };
const FIRE = { type: 'yakhont-4i', line: 'line', address: 247 };
const start = async (flows, options) => startNodeRed(await install(), { flows, ...options });

describe('in a real Node-RED', () => {
  stopAfterEach();

  it('works between HTTP in and HTTP response, and between split and join, on errors too', async () => {
    const red = await start(
      flowOf(
        [LINE],
        [
          { id: 'in', type: 'http in', url: '/panels', method: 'post', wires: [['split']] },
          { id: 'split', type: 'split', wires: [['address']] },
          {
            id: 'address',
            type: 'change',
            rules: [{ t: 'set', p: 'address', pt: 'msg', to: 'payload', tot: 'msg' }],
            wires: [['fire']],
          },
          { ...FIRE, id: 'fire', address: '', operation: 'read-identity', wires: [['join']] },
          { id: 'failed', type: 'catch', scope: ['fire'], wires: [['code']] },
          {
            id: 'code',
            type: 'change',
            rules: [{ t: 'set', p: 'payload', pt: 'msg', to: 'error.code', tot: 'msg' }],
            wires: [['join']],
          },
          { id: 'join', type: 'join', mode: 'auto', wires: [['out']] },
          { id: 'out', type: 'http response' },
        ],
      ),
    );
    const response = await fetch(`${red.url}/panels`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '[5, 999, 6]',
    });
    assert.deepEqual(
      (await response.json()).map((part) => part.address ?? part),
      [5, 'INVALID_ARGUMENT', 6],
    );
  });

  it('runs two instances of a subflow, and follows a line that a variable names when only the line is deployed', async () => {
    const subflow = [
      {
        id: 'sub',
        type: 'subflow',
        name: 'Panel',
        in: [],
        out: [{ wires: [{ id: 'inner', port: 0 }] }],
        env: [{ name: 'ADDRESS', type: 'num', value: '1' }],
      },
      {
        ...FIRE,
        id: 'inner',
        z: 'sub',
        x: 1,
        y: 1,
        line: '${LINE}',
        address: '${ADDRESS}',
        operation: 'read-identity',
        intervalSeconds: 0.2,
        wires: [[]],
      },
    ];
    const instances = [11, 12].map((address) => ({
      id: `panel${address}`,
      type: 'subflow:sub',
      env: [{ name: 'ADDRESS', type: 'num', value: `${address}` }],
    }));
    const flows = (baudRate) => flowOf([{ ...LINE, baudRate }, ...subflow], instances);
    const red = await start(flows(9600), { env: { LINE: 'line' } });
    const bothRead = (baudRate) =>
      red.waitFor(() =>
        [11, 12].every((address) =>
          red
            .received(`panel${address}`)
            .some(({ payload }) => payload.address === address && payload.baudRate === baudRate),
        ),
      );
    await bothRead(9600);
    await red.deploy(flows(19200), 'nodes');
    await bothRead(19200);
  });

  it('carries a journal position over a restart in a persistent context store', async () => {
    const wire = await devicesOnPty([{ type: 'mc1202i', address: 1 }]);
    const flows = flowOf(
      [{ id: 'line', type: 'serial-line', path: wire.path }],
      [{ id: 'journal', type: 'mc1202i', line: 'line', address: 1, operation: 'read-journal' }],
    );
    const options = {
      userDir: scratch(),
      settings: { contextStorage: { default: { module: 'localfilesystem' } } },
    };
    const counts = [];
    for (const count of [2, 9]) {
      const red = await start(flows, options);
      counts.push((await red.ask('journal', { payload: { onlyNew: true, count } })).payload.records.length);
      await red.stop();
    }
    assert.deepEqual(counts, [2, 1]);
  });

  it('keeps the log quiet in a flood that no Catch node takes', async () => {
    const flood = {
      id: 'flood',
      type: 'function',
      func: 'return [Array.from({ length: 3000 }, () => ({}))];',
      outputs: 1,
      wires: [['fire']],
    };
    const red = await start(
      flowOf([{ ...LINE, queueLimit: 10 }], [flood, { ...FIRE, id: 'fire' }]).filter(({ id }) => id !== 'catch'),
    );
    red.send('flood');
    await red.waitFor(() => red.received('fire').length >= 10);
    assert.equal(red.child.output.match(/already waiting/g).length, 5);
  });

  it('speaks Russian in statuses and errors when Node-RED does', async () => {
    const red = await start(flowOf([LINE], [{ ...FIRE, id: 'fire', operation: '' }]), { settings: { lang: 'ru' } });
    await red.ask('fire', { operation: 'read-status' });
    assert.equal(red.statuses.fire.text, 'норма · симулятор');
    assert.match((await red.ask('fire', { operation: 'reset' })).error.message, /помечена как опасная/);
  });

  it('keeps its other transports when the native binding cannot load', async () => {
    const breaker = path.join(scratch(), 'no-addons.js');
    fs.writeFileSync(
      breaker,
      `const { dlopen } = process;\nprocess.dlopen = (...args) => { if (args[1].includes('serialport')) throw new Error('wrong ELF class'); return dlopen(...args); };`,
    );
    const gateways = [await startGateway('raw'), await startGateway('rfc2217')];
    try {
      for (const { bus, format } of gateways)
        bus.devices.set('panel', deviceType('yakhont-4i').simulate({ address: 247, format }));
      const lines = {
        simulator: {},
        tcp: gateways[0].place,
        rfc2217: gateways[1].place,
        serial: { path: path.join(scratch(), 'tty') },
      };
      const names = Object.keys(lines);
      const flows = flowOf(
        names.map((transport) => ({ id: `via-${transport}`, type: 'serial-line', transport, ...lines[transport] })),
        names.map((name) => ({ ...FIRE, id: `on-${name}`, line: `via-${name}` })),
      );
      const red = await start(flows, { nodeOptions: ['--require', breaker] });
      for (const name of names.slice(0, 3)) {
        const { payload, error } = await red.ask(`on-${name}`);
        assert.equal(payload?.fire, false, error?.message);
      }
      assert.match((await red.ask('on-serial')).error.message, /native part did not load.*npm rebuild/);
      await sleep(1000);
      assert.equal(red.child.exitCode, null);
    } finally {
      await Promise.all(gateways.map((gateway) => gateway.close()));
    }
  });
});
