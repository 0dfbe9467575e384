const assert = require('node:assert/strict');
const { bench } = require('../support/bench');
const { elapse, installClock, settle, useFakeClock } = require('../support/clock');

const outcomes = (promises) =>
  settle(
    Promise.all(
      promises.map((promise) =>
        promise.then(
          () => 'ok',
          ({ code }) => code,
        ),
      ),
    ),
  );
const panel = (site, address, priority) => site.node('yakhont-4i', { address, priority });

describe('the order of work', () => {
  useFakeClock();

  it('goes by priority, then messages before polls, then first come', async () => {
    const site = bench();
    const work = [
      [1, 'low', false],
      [2, 'normal', true],
      [3, 'normal', false],
      [4, 'high', true],
      [5, 'normal', false],
      [6, 'high', false],
    ];
    await outcomes(
      work.map(([address, priority, isPoll]) =>
        panel(site, address, priority).start('read-status', undefined, { isPoll }),
      ),
    );
    assert.deepEqual(
      site.wire.sent.map(({ bytes }) => bytes[0]),
      [6, 4, 3, 5, 2, 1],
    );
  });

  it("carries out one node's messages in order, long or short", async () => {
    const rtm = bench().node('rtm-03a');
    const ended = [];
    await outcomes(
      ['read-settings', 'read-clock', 'read-visits', 'read-identity'].map((name) =>
        rtm.start(name).then(() => ended.push(name)),
      ),
    );
    assert.deepEqual(ended, ['read-settings', 'read-clock', 'read-visits', 'read-identity']);
  });

  it('sends the next request before it hands on a result, and keeps results and errors in order', async () => {
    const site = bench();
    const module = site.node('mc1202i');
    await module.run('read-inputs');
    const sentBefore = site.wire.sent.length;
    const ended = [];
    const note = (outcome) => ended.push([outcome, site.wire.sent.length - sentBefore]);
    const failing = { ...module.driver.operation('read-inputs'), run: () => Promise.reject(new Error('at once')) };
    await settle(
      Promise.all(
        [{}, {}, { operation: failing }, {}].map((order) =>
          module.start('read-inputs', undefined, order).then(
            () => note('ok'),
            () => note('error'),
          ),
        ),
      ),
    );
    assert.deepEqual(
      ended.map(([outcome]) => outcome),
      ['ok', 'ok', 'error', 'ok'],
    );
    assert.deepEqual(ended[0], ['ok', 2]);
  });

  it('decodes the inputs of a module after the next request has left', async () => {
    const { driver, start, wire } = bench().node('mc1202i');
    const declared = driver.operation('read-inputs');
    const sentWhenDecoded = [];
    const run = async (...call) => {
      const decode = await declared.run(...call);
      return () => (sentWhenDecoded.push(wire.sent.length), decode());
    };
    const reads = [1, 2, 3].map(() => start('read-inputs', undefined, { operation: { ...declared, run } }));
    assert.deepEqual(await outcomes(reads), ['ok', 'ok', 'ok']);
    assert.deepEqual(sentWhenDecoded, [2, 3, 3]);
  });

  it('starves nothing', async () => {
    const site = bench();
    const [urgent, humble] = [panel(site, 1, 'high'), panel(site, 2, 'low')];
    await outcomes([
      humble.start('read-status', undefined, { isPoll: true }),
      ...Array.from({ length: 300 }, () => urgent.start('read-status')),
    ]);
    assert.ok(site.wire.sent.find(({ bytes }) => bytes[0] === 2).atMs < 2500);
  });

  for (const [type, operation] of [
    ['rtm-03a', 'read-settings'],
    ['mc1202i', 'read-journal'],
  ]) {
    for (const priority of ['high', 'normal']) {
      it(`lets a ${priority} poll into ${operation} after one step at most`, async () => {
        const site = bench();
        const [long, fire] = [site.node(type), panel(site, 247, priority)];
        for (let count = 0; count < 100; count++) long.sim.events.toggle?.();
        let isDone = false;
        const reading = long.start(operation).then(() => (isDone = true));
        await elapse(500);
        const waits = [];
        while (!isDone) {
          const before = site.wire.sent.length;
          await fire.run('read-status', undefined, { isPoll: true });
          waits.push(site.wire.sent.slice(before).findIndex(({ bytes }) => bytes[0] === 247));
          await elapse(137);
        }
        await reading;
        assert.ok(waits.length > 5);
        // A step has the wire from the start of its silence.
        assert.ok(
          waits.every((frames) => frames === 0 || frames === 1),
          `${waits}`,
        );
      });
    }
  }

  it('does not starve a low write behind a stream of writes to the same device', async () => {
    const site = bench();
    const [busy, humble] = ['normal', 'low'].map((priority) => site.node('mc1202i', { priority }));
    const flood = Array.from({ length: 150 }, (_, index) =>
      busy.start('write-debounce', { intervalsMs: { 0: index + 1 } }),
    );
    await elapse(100);
    await humble.run('write-debounce', { intervalsMs: { 1: 5 } });
    assert.ok(performance.now() < 5000);
    await outcomes(flood);
  });

  it('refuses messages past the limit at once, but never a poll', async () => {
    const node = panel(bench({ queueLimit: 3 }), 1);
    const messages = [1, 2, 3, 4, 5].map(() => node.start('read-status'));
    const poll = node.start('read-status', undefined, { isPoll: true });
    assert.deepEqual(await outcomes([...messages, poll]), ['ok', 'ok', 'ok', 'QUEUE_FULL', 'QUEUE_FULL', 'ok']);
  });

  it('expires what has waited too long, and never sends it', async () => {
    const node = panel(bench({ maxWaitSeconds: 0.1 }), 1);
    assert.deepEqual(await outcomes([1, 2, 3, 4, 5].map(() => node.start('read-status'))), [
      'ok',
      'ok',
      'ok',
      'EXPIRED',
      'EXPIRED',
    ]);
    assert.equal(node.wire.sent.length, 3);
  });

  it("does not count a VTR archive's time against those who wait", async () => {
    const site = bench({ maxWaitSeconds: 5 });
    const archive = site.node('vtr').start('read-archive');
    await elapse(1000);
    assert.deepEqual(await outcomes([archive, panel(site, 1).start('read-status')]), ['ok', 'ok']);
    assert.ok(performance.now() > 55_000);
  });
});

describe('timing and format', () => {
  useFakeClock();

  it('gives each protocol its silence, counted from the last byte of anyone', async () => {
    const site = bench();
    const nodes = ['rtm-03a', 'mc1202i', 'yakhont-4i'].map((type) => site.node(type, { priority: 'normal' }));
    await outcomes([1, 2, 3].flatMap(() => nodes.map((node) => node.start('read-status'))));
    site.wire.inject([0x00]);
    await nodes[0].run('read-clock');
    const least = (address) =>
      Math.min(
        ...site.wire.sent.filter(({ bytes }) => bytes[0] === address).map(({ silenceBeforeMs }) => silenceBeforeMs),
      );
    assert.ok(least(3) > 20 && least(3) < 25, `${least(3)}`);
    assert.ok(least(247) >= 3.64 && least(247) < 6, `${least(247)}`);
    assert.equal(least(5), 0);
  });

  it('ends a reply by its length', async () => {
    const node = bench({ replyTimeoutMs: 5000 }).node('yakhont-4i');
    await node.run('read-status');
    assert.ok(performance.now() < 50);
  });

  it('counts the timeout from the end of transmission', async () => {
    const node = bench({ baudRate: 1200, replyTimeoutMs: 50, retries: 0 }).node('mc1202i');
    node.switchOff();
    await node.fails('TIMEOUT', 'read-inputs');
    assert.equal(Math.round(performance.now() / 10), (18 * 10_000) / 1200 / 10 + 5);
  });

  it('gives a request its whole timeout, whenever the requests before it were sent', async () => {
    const { start, wire } = bench({ replyTimeoutMs: 100, retries: 0 }).node('mc1202i');
    wire.loses = () => wire.sent.length === 3;
    assert.deepEqual(await outcomes([1, 2, 3].map(() => start('read-inputs'))), ['ok', 'ok', 'TIMEOUT']);
    const waitedMs = performance.now() - wire.sent[2].atMs - (18 * 10_000) / 9600;
    assert.ok(waitedMs >= 100 && waitedMs < 102, `${waitedMs}`);
  });

  it('does not take a stalled event loop for a silent device', async () => {
    for (let stallAtMs = 100; stallAtMs < 140; stallAtMs++) {
      installClock();
      const { start, wire } = bench({ replyTimeoutMs: 100, retries: 0 }).node('mc1202i');
      let unread;
      const readInput = () => (unread = unread && wire.inject(unread));
      wire.tamper = (_request, [{ bytes }]) => ((unread = bytes), setTimeout(readInput, 30), []);
      // Another node's work holds the loop after input was polled. The reply waits for the next poll.
      const stall = () => {
        const now = performance.now.bind(performance);
        performance.now = () => now() + 300;
        setImmediate(readInput);
      };
      setTimeout(() => setImmediate(() => unread && stall()), stallAtMs);
      assert.deepEqual(await outcomes([1, 2, 3].map(() => start('read-inputs'))), ['ok', 'ok', 'ok'], `${stallAtMs}`);
    }
  });

  it('switches the format between devices, and only when it differs', async () => {
    const site = bench({ baudRate: 14400, parity: 'even' });
    const [rtm, fire, fast, trm] = [
      site.node('rtm-03a'),
      site.node('yakhont-4i'),
      site.node('mc1202i', { baudRate: 115200 }),
      site.node('trm3x'),
    ];
    for (const node of [rtm, rtm, fire, fire, fast, trm, trm, rtm]) await node.run('read-status');
    assert.deepEqual(
      site.wire.formats.map((format) => Object.values(format).join()),
      ['14400,none,1', '115200,none,1', '9600,even,2', '14400,even,1'],
    );
  });
});
