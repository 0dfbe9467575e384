// A shared machine's speed drifts by more than the contenders differ, so they take many short turns.
const fs = require('node:fs');
const { devicesOnPty } = require('../test/system/support/devices');
const { sleep } = require('../test/system/support/processes');

/** V8 goes on optimising for about half a minute. */
const WARM_UP_MS = 30_000;
const [ROUNDS, WAKING_MS, TURN_MS] = [16, 100, 600];

/** Of all its threads. */
const cpuMsOf = ({ pid }) =>
  fs
    .readdirSync(`/proc/${pid}/task`)
    .reduce((sum, task) => sum + parseInt(fs.readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')) / 1e6, 0);

async function takeTurn(runner) {
  runner.child.kill('SIGCONT');
  await sleep(WAKING_MS);
  const sample = async () => ({ ...(await runner.wire.tally()), cpuMs: cpuMsOf(runner.child) });
  const before = await sample();
  await sleep(TURN_MS);
  const after = await sample();
  runner.child.kill('SIGSTOP');
  runner.demandedMs += after.demandedMs - before.demandedMs;
  runner.cpuMs += after.cpuMs - before.cpuMs;
  runner.exchanges += after.answered - before.answered;
  runner.takenMs += after.lastAtMs - before.lastAtMs;
}

/** Each of `starters` puts a process on a wire of its own. Only one of them runs while it is measured. */
async function race({ device, baudRate }, starters) {
  const runners = [];
  for (const [name, start] of Object.entries(starters)) {
    const wire = await devicesOnPty([device], { format: { baudRate } });
    runners.push({ name, wire, child: await start(wire.path), demandedMs: 0, takenMs: 0, cpuMs: 0, exchanges: 0 });
  }
  await sleep(WARM_UP_MS);
  try {
    for (const { child } of runners) child.kill('SIGSTOP');
    for (let round = 0; round < ROUNDS; round++) for (const runner of runners) await takeTurn(runner);
  } finally {
    for (const { child } of runners) child.kill('SIGCONT');
  }
  const results = [];
  for (const { name, wire, child, demandedMs, takenMs, cpuMs, exchanges } of runners) {
    results.push({
      ...(await wire.tally()),
      name,
      efficiency: demandedMs / takenMs,
      cpuUs: (1000 * cpuMs) / exchanges,
    });
    await child.stop();
    await wire.stop();
  }
  return results;
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The first 500 reads of a new process, alone on the machine. The contenders alternate, and every start counts. */
async function coldRace({ device, baudRate, coldStarts }, starters) {
  const tallies = new Map(Object.keys(starters).map((name) => [name, []]));
  for (let round = 0; round < coldStarts; round++) {
    for (const [name, start] of Object.entries(starters)) {
      const wire = await devicesOnPty([device], { format: { baudRate } });
      const child = await start(wire.path);
      let tally;
      while (!(tally = await wire.tally()).coldEfficiency) await sleep(500);
      tallies.get(name).push(tally);
      await child.stop();
      await wire.stop();
    }
  }
  return [...tallies].map(([name, runs]) => ({
    name,
    efficiency: mean(runs.map((run) => run.coldEfficiency)),
    requests: runs.reduce((sum, run) => sum + run.requests, 0),
    brokenSilences: runs.reduce((sum, run) => sum + run.brokenSilences, 0),
  }));
}

module.exports = { coldRace, mean, median, race };
