const { id, readAll, startWorkstation, subscribe } = require('../../test/gateways/support/bacnet');
const { install } = require('../../test/system/support/installs');
const { startNodeRed } = require('../../test/system/support/node-red');
const { freePort, sleep, until } = require('../../test/system/support/processes');
const { POINTS, startMeter } = require('../gateways/meter');

const DEVICE = id(8, 1);
const [PERIOD_MS, POLLS, FRAMES_PER_POLL, SUBSCRIPTIONS, WALKS] = [2000, 8, POINTS / 125, 1000, 3];
const report = (name, figure, target, isMet) =>
  console.log(`  ${name.padEnd(50)}${figure} (target: ${target}) ${isMet ? 'met' : 'MISSED'}`);

async function serve(objects) {
  const [meter, port] = [await startMeter(), await freePort()];
  const gateway = {
    type: 'plantroom-bacnet',
    deviceInstance: 1,
    host: '127.0.0.1',
    broadcastAddress: '127.255.255.255',
    port,
  };
  const flows = meter
    .flowWith(gateway, PERIOD_MS / 1000)
    .map((node) => (node.table ? { ...node, table: node.table.split('\n', 1 + objects).join('\n') } : node));
  const red = await startNodeRed(await install(), { flows });
  await until(() => meter.frames >= (2 * objects) / 125);
  const station = await startWorkstation(port, { keeps: false });
  async function walk() {
    const startedAtMs = performance.now();
    const ids = await station.objectIds(DEVICE);
    for (const object of ids.slice(1))
      if (!(await station.ask(readAll(object))).startsWith('30')) throw new Error(object);
    if (ids.length !== objects + 1) throw new Error(`${ids.length} objects`);
    return performance.now() - startedAtMs;
  }
  return { meter, station, walk, stop: () => (station.close(), red.stop()) };
}

async function reportPolls(name, meter) {
  const frames = meter.frames;
  await sleep(POLLS * PERIOD_MS);
  const share = (100 * (meter.frames - frames)) / (POLLS * FRAMES_PER_POLL);
  report(`polls delivered ${name}`, `${share.toFixed(1)}%`, '99%', share >= 99);
}

module.exports = {
  async bacnet() {
    console.log('BACnet device, its points polled every 2 s at 115200 baud');
    const [small, large] = [await serve(POINTS / 10), await serve(POINTS)];
    const takenMs = [0, 0];
    // The first round only warms up. The small one is walked ten times, so that both have done the same work.
    for (let round = -1; round < WALKS; round++) {
      for (let times = 0; times < 10; times++) takenMs[0] += ((await small.walk()) / 10) * (round >= 0);
      takenMs[1] += (await large.walk()) * (round >= 0);
    }
    await small.stop();
    const [less, more] = takenMs.map((sumMs) => sumMs / WALKS);
    report(
      'a walk of 500 and of 5,000 objects',
      `${less.toFixed(0)} and ${more.toFixed(0)} ms, ${(more / less).toFixed(1)} times`,
      '12',
      more <= 12 * less,
    );

    const { meter, station } = large;
    let isWalking = true;
    const walking = (async () => {
      while (isWalking) await large.walk();
    })();
    await reportPolls('during walks', meter);
    isWalking = false;
    await walking;

    meter.changeEvery = POINTS / SUBSCRIPTIONS;
    for (let index = 0; index < SUBSCRIPTIONS; index++)
      await station.ask(subscribe(id(2, 10_000 + index * meter.changeEvery), index % 2 === 0, 600));
    await sleep(2 * PERIOD_MS);
    station.notifications.length = 0;
    await reportPolls('with 1,000 changing subscriptions', meter);
    console.log(
      `  ${station.notifications.length} notifications for about ${POLLS * SUBSCRIPTIONS} changes, half of them confirmed`,
    );
    await large.stop();
  },
};
