const assert = require('node:assert/strict');
const { elapse, settle } = require('../support/clock');
const { useFlow } = require('../support/flow');

const FIRE = { type: 'yakhont-4i', address: 247 };
const typed = (type, value) => ({ type, value });

describe('a device node', () => {
  const load = useFlow();

  it('sends the incoming message on, with payload, device and topic', async () => {
    const { ask, statuses } = await load({ type: 'vtr', address: '04168' });
    const [req, parts] = [{ socket: {} }, { id: 'a', index: 2 }];
    const msg = await ask({ payload: Date.now(), topic: '', req, parts });
    assert.deepEqual([msg.payload.program, msg.topic, msg.req, msg.parts], [12, 'vtr/4168/read-status', req, parts]);
    assert.deepEqual(
      { ...msg.device, durationMs: msg.device.durationMs > 100 },
      { type: 'vtr', address: 4168, operation: 'read-status', durationMs: true },
    );
    assert.equal((await ask({ topic: 'mine' })).topic, 'mine');
    assert.match(statuses().at(-1).text, /^\d\d\.\d \/ .* °C · simulated$/);
  });

  it('takes address and operation from the message only where it leaves them empty', async () => {
    const { ask } = await load([{ ...FIRE, address: '', operation: '' }, FIRE]);
    assert.equal((await ask({ address: '0x0C', operation: 'Read-Identity' })).payload.address, 12);
    assert.equal((await ask({ address: 12, operation: 'reset' }, 'n1')).topic, 'yakhont-4i/247/read-status');
    for (const [msg, text] of [
      [{ operation: 'read-status' }, /address is missing/],
      [{ address: 248, operation: 'read-status' }, /1 to 247/],
      [{ address: 1 }, /msg\.operation/],
      [{ address: 1, operation: 'read-statos' }, /"read-status"/],
    ]) {
      const { error } = await ask(msg);
      assert.equal(error.code, 'INVALID_ARGUMENT');
      assert.match(error.message, text);
    }
    assert.equal((await ask({ address: 1, operation: 'reset', allowDangerous: true })).error.code, 'NOT_ALLOWED');
  });

  it('gives a Catch node the original message, a code, the device, and what to check', async () => {
    const { ask, bus, sim, statuses } = await load(FIRE);
    bus.simulator.unplugged.add(sim('yakhont-4i/247'));
    const { error, payload, parts, device } = await ask({ payload: 'kept', parts: { index: 1 } });
    assert.deepEqual([error.code, payload, parts, device.address], ['TIMEOUT', 'kept', { index: 1 }, 247]);
    assert.match(error.message, /yakhont-4i 247 read-status: No reply within 200 ms at 9600 8N1\. Check/);
    assert.deepEqual(statuses().at(-1), { fill: 'red', shape: 'ring', text: 'no reply · simulated' });
  });

  it('shows the same value again after an error', async () => {
    const { ask, bus, sim, statuses } = await load(FIRE);
    await ask();
    const healthy = statuses().at(-1);
    bus.simulator.unplugged.add(sim('yakhont-4i/247'));
    await ask();
    bus.simulator.unplugged.clear();
    await ask();
    await elapse(2000);
    assert.deepEqual(statuses().slice(-3), [
      healthy,
      { fill: 'red', shape: 'ring', text: 'no reply · simulated' },
      healthy,
    ]);
  });

  it("never reads with the last message's arguments", async () => {
    const looksUp = { operation: 'read-heating-curve', args: { loop: typed('msg', 'loop') } };
    const rtm = { type: 'rtm-03a', address: 3 };
    const { ask } = await load([
      { ...rtm, ...looksUp },
      { ...rtm, operation: '', args: { loop: typed('num', '2') } },
      { ...rtm, operation: 'read-heating-curve' },
    ]);
    for (const loop of [1, 3, 2]) assert.equal((await ask({ loop })).payload.loop, loop);
    assert.equal((await ask({ operation: 'read-heating-curve' }, 'n1')).payload.loop, 2);
    assert.equal((await ask({ operation: 'read-port' }, 'n1')).error.code, 'INVALID_ARGUMENT');
    assert.equal((await ask({ payload: 3 }, 'n2')).payload.loop, 3);
    assert.equal((await ask({}, 'n2')).error.code, 'INVALID_ARGUMENT');
  });

  it('evaluates every kind of typed input, and keeps messages in order meanwhile', async () => {
    process.env.PLANTROOM_TEST_SLOPE = '1,25';
    const args = {
      loop: typed('num', '2'),
      slope1: typed('env', 'PLANTROOM_TEST_SLOPE'),
      slope2: typed('msg', 'level'),
      setback1: typed('flow', 'night'),
      setback2: typed('global', 'away'),
      kr: typed('jsonata', 'level * 2'),
      kMax: typed('str', ''),
    };
    const { node, outputs, ask } = await load({ type: 'rtm-03a', address: 1, operation: 'write-heating-curve', args });
    node.context().flow.set('night', 3);
    node.context().global.set('away', '7');
    for (const level of [1, 2]) node.receive({ level, payload: { loop: 1, kMax: 9 } });
    await elapse(5000);
    assert.deepEqual(
      outputs.map(({ payload: { loop, slope1, slope2, setback1, setback2, kr, kMax } }) => [
        loop,
        slope1,
        slope2,
        setback1,
        setback2,
        kr,
        kMax,
      ]),
      [
        [2, 1.25, 1, 3, 7, 2, 9],
        [2, 1.25, 2, 3, 7, 4, 9],
      ],
    );
    assert.match(
      (await ask({ payload: { slope2: 5 } })).error.message,
      /slope2 comes from msg "level", which is not set/,
    );
    delete process.env.PLANTROOM_TEST_SLOPE;
  });

  it('lets a lookup take the payload, or a key of it, without that filling anything else', async () => {
    const writer = { type: 'serial-line-modbus', address: 1, operation: 'write-registers' };
    const { ask } = await load([
      { ...writer, args: { values: typed('msg', 'payload') } },
      { ...writer, args: { values: typed('jsonata', 'payload.degrees * 10') } },
    ]);
    assert.match((await ask({ payload: 215 })).error.message, /start is missing/);
    assert.deepEqual((await ask({ payload: { degrees: 21.5, start: 4 } }, 'n1')).payload, { start: 4, values: [215] });
  });

  it('shows a typed value that can never work at deploy, and unquotes JSON text', async () => {
    const rtm = { type: 'rtm-03a', address: 1 };
    const { ask, statuses } = await load([
      { ...rtm, operation: 'read-pid', args: { loop: typed('num', '99') } },
      { ...rtm, operation: 'write-name', args: { name: typed('json', '"AB"') } },
    ]);
    assert.match(statuses()[0].text, /^loop must be a whole number from 1 to 3/);
    assert.equal((await ask()).error.code, 'INVALID_ARGUMENT');
    assert.equal((await ask({}, 'n1')).payload.name, 'AB');
  });

  for (const [problem, node, line, named] of [
    ['a bad address', { address: 'abc' }, {}, /address/],
    [
      'an unset variable',
      { address: '${PLANTROOM_UNSET}' },
      {},
      /address uses the environment variable \$\{PLANTROOM_UNSET\}/,
    ],
    ['an unknown operation', { operation: 'explode' }, {}, /operation/],
    ['an unknown argument', { args: { lop: typed('num', '1') } }, {}, /args\.lop/],
    ['a polled write', { operation: 'write-acknowledge-mask', intervalSeconds: 1 }, {}, /intervalSeconds/],
    [
      'a polled read that clears',
      { type: 'mc1202i', operation: 'read-health', args: { clear: typed('bool', 'true') }, intervalSeconds: 1 },
      {},
      /cannot be polled/,
    ],
    ['a poll without an address', { address: '', intervalSeconds: 1 }, {}, /address must be filled in/],
    ['a TRM without a model', { type: 'trm3x', address: 0 }, {}, /model is missing/],
    ['no line', { line: '' }, {}, /line must name/],
    ['a disabled line', {}, { d: true }, /line must name/],
    ['a line without a path', {}, { transport: 'serial' }, /path is missing/],
    ['a bad speed', {}, { baudRate: 'fast' }, /baudRate/],
    ['a bad zone', {}, { timeZone: 'Mars/Olympus' }, /timeZone/],
  ]) {
    it(`names the field for ${problem}`, async () => {
      const { ask, statuses } = await load({ ...FIRE, ...node }, line);
      const { error } = await ask();
      assert.deepEqual([error.code, statuses()[0].fill], ['INVALID_CONFIG', 'red']);
      assert.match(error.message, named);
    });
  }

  it('takes blank settings, numeric strings and environment variables', async () => {
    process.env.PLANTROOM_TEST_ADDRESS = '9';
    const { ask } = await load(
      { ...FIRE, address: '${PLANTROOM_TEST_ADDRESS}', priority: '', baudRate: ' ', intervalSeconds: null, args: '' },
      { baudRate: '19200', stopBits: '1', retries: '', port: '${PLANTROOM_UNSET}', readOnly: 'false' },
    );
    assert.equal((await ask()).topic, 'yakhont-4i/9/read-status');
    delete process.env.PLANTROOM_TEST_ADDRESS;
  });

  it('polls; with onChange it sends changes and the first result after an outage, which it reports once', async () => {
    const { outputs, errors, bus, sim, statuses } = await load({ ...FIRE, intervalSeconds: '0,5', onChange: true });
    const panel = sim('yakhont-4i/247');
    await elapse(3000);
    panel.events.fire();
    await elapse(3000);
    assert.deepEqual(statuses().at(-1), { fill: 'red', shape: 'dot', text: 'FIRE · simulated' });
    bus.simulator.unplugged.add(panel);
    await elapse(60_000);
    bus.simulator.unplugged.clear();
    await elapse(12_000);
    assert.deepEqual(
      outputs.map(({ payload }) => payload.fire),
      [false, true, true],
    );
    assert.deepEqual(
      errors.map(({ error, device }) => [error.code, device.operation]),
      [['TIMEOUT', 'read-status']],
    );
  });

  it('does not count clock readings as a change', async () => {
    const { outputs } = await load({ type: 'rtm-03a', address: 1, intervalSeconds: 1, onChange: true });
    await elapse(10_000);
    assert.equal(outputs.length, 1);
  });

  it('does not flood the editor, and ends on the latest status', async () => {
    const { outputs, statuses } = await load({
      type: 'mc1202i',
      address: 1,
      operation: 'read-counters',
      intervalSeconds: 0.1,
    });
    await elapse(20_000);
    assert.ok(outputs.length >= 199 && statuses().length <= 25, `${outputs.length} ${statuses().length}`);
  });

  it('follows a journal from a position in its context, and sends nothing when nothing is new', async () => {
    const { outputs, node, sim } = await load({
      type: 'mc1202i',
      address: 1,
      operation: 'read-journal',
      args: { onlyNew: typed('bool', 'true') },
      intervalSeconds: 1,
    });
    sim('mc1202i/1').isAlive = false;
    await elapse(3000);
    sim('mc1202i/1').events.toggle();
    await elapse(3000);
    assert.deepEqual(
      outputs.map(({ payload }) => payload.records.length),
      [3, 1],
    );
    assert.deepEqual(node.context().keys(), ['position_read_journal_1']);
  });

  it('ends each waiting input once when it closes', async () => {
    const { node, outputs, errors } = await load(FIRE);
    for (let index = 0; index < 20; index++) node.receive({ index });
    await elapse(100);
    await settle(node.close());
    await elapse(1000);
    assert.deepEqual(
      [...outputs, ...errors].map(({ index }) => index).sort((a, b) => a - b),
      [...Array(20).keys()],
    );
    assert.deepEqual(new Set(errors.map(({ error }) => error.code)), new Set(['CLOSED']));
  });

  it('lets the cipher key into no output, error or log', async () => {
    const key = 'C0FFEE'.repeat(5) + 'C0';
    const writer = { ...FIRE, operation: 'write-cipher-key', allowDangerous: true };
    const flow = await load(
      [
        writer,
        { ...writer, address: 1, args: { key: typed('msg', 'secret') } },
        { ...writer, address: 2 },
        { ...writer, address: 'bad' },
        { type: 'serial-line-tool', operation: 'trace' },
        { ...writer, operation: '' },
      ],
      {},
      { n2: { cipherKey: key } },
    );
    const answers = [];
    for (const [id, msg] of [
      ['n0', { payload: { key } }],
      ['n0', { payload: { key } }],
      ['n0', { payload: { kye: key } }],
      ['n1', { secret: key }],
      ['n2', {}],
      ['n3', { payload: { key } }],
      ['n5', { operation: 'write-cipherkey', payload: { key } }],
    ])
      answers.push(await flow.ask(msg, id));
    assert.deepEqual(
      answers.map(({ error }) => error?.code),
      [undefined, 'DEVICE_ERROR', 'INVALID_ARGUMENT', undefined, undefined, 'INVALID_CONFIG', 'INVALID_ARGUMENT'],
    );
    assert.doesNotMatch(
      JSON.stringify([flow.outputs, flow.errors, flow.logged().map(({ msg }) => String(msg)), flow.statuses()]),
      /C0 ?FF ?EE/i,
    );
  });
});

describe('a line', () => {
  const load = useFlow();

  it('warns once at deploy when an RTM-03A and a Modbus device share an address', async () => {
    const { logged } = await load([
      FIRE,
      { type: 'rtm-03a', address: 247 },
      { type: 'serial-line-modbus', address: 247 },
    ]);
    await elapse(60_000);
    assert.deepEqual(
      logged()
        .filter(({ level }) => level === 30)
        .map(({ msg }) => msg.slice(0, 29)),
      ['Two devices share address 247'],
    );
  });

  it('warns when the polls need more time than it has', async () => {
    const { logged } = await load([1, 2, 3].map((address) => ({ ...FIRE, address, intervalSeconds: 0.08 })));
    await elapse(30_000);
    // 33 bytes, the silence and the panel's turnaround take 43 ms, three times in 80 ms.
    assert.match(logged().find(({ level }) => level === 30).msg, /The polls need 16\d% .* Poll less often/);
  });
});
