// A shared machine's speed drifts by more than the contenders differ, so they take many short turns.
const { devicesOnPty } = require('../test/system/support/devices');
const { sleep } = require('../test/system/support/processes');

/** V8 goes on optimising for about half a minute. */
const WARM_UP_MS = 60_000;
const [ROUNDS, WAKING_MS, TURN_MS] = [60, 150, 600];

async function takeTurn(runner) {
  runner.child.kill('SIGCONT');
  await sleep(WAKING_MS);
  const before = await runner.wire.tally();
  await sleep(TURN_MS);
  const after = await runner.wire.tally();
  runner.child.kill('SIGSTOP');
  runner.demandedMs += after.demandedMs - before.demandedMs;
  runner.takenMs += after.lastAtMs - before.lastAtMs;
}

/** Each of `starters` puts a process on a wire of its own. Only one of them runs while it is measured. */
async function race({ device, baudRate }, starters) {
  const runners = [];
  for (const [name, start] of Object.entries(starters)) {
    const wire = await devicesOnPty([device], { format: { baudRate } });
    runners.push({ name, wire, child: await start(wire.path), demandedMs: 0, takenMs: 0 });
  }
  await sleep(WARM_UP_MS);
  try {
    for (const { child } of runners) child.kill('SIGSTOP');
    for (let round = 0; round < ROUNDS; round++) for (const runner of runners) await takeTurn(runner);
  } finally {
    for (const { child } of runners) child.kill('SIGCONT');
  }
  const results = [];
  for (const { name, wire, child, demandedMs, takenMs } of runners) {
    results.push({ ...(await wire.tally()), name, efficiency: demandedMs / takenMs });
    await child.stop();
    await wire.stop();
  }
  return results;
}

module.exports = { race };
