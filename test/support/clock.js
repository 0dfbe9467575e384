const FakeTimers = require('@sinonjs/fake-timers');

const FAKED = [
  'Date',
  'performance',
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
];
const realImmediate = setImmediate;
let clock;

/** A Sunday, 11:30:45 in Minsk. */
const START = '2026-12-20T11:30:45+03:00';

function installClock(now = START) {
  clock?.uninstall();
  clock = FakeTimers.install({ now: new Date(now), toFake: FAKED });
}

function uninstallClock() {
  clock?.uninstall();
  clock = undefined;
}

/** Gives each test of the enclosing suite a fake clock. */
function useFakeClock() {
  beforeEach(() => installClock());
  afterEach(uninstallClock);
}

const flush = () => new Promise((resolve) => realImmediate(resolve));

/** Runs the fake clock until the promise settles. */
async function settle(promise) {
  let settled = false;
  const note = () => (settled = true);
  promise.then(note, note);
  for (await flush(); !settled; await flush()) {
    if (clock.countTimers() === 0) throw new Error('it waits for something that will never happen');
    clock.next();
  }
  return promise;
}

/** For work that also does real I/O, during which no fake time passes. */
async function settleInPlace(promise) {
  let settled = false;
  const note = () => (settled = true);
  promise.then(note, note);
  for (; !settled; await flush()) clock.tick(0);
  return promise;
}

const elapse = (durationMs) => settle(new Promise((resolve) => setTimeout(resolve, durationMs)));

module.exports = {
  installClock,
  uninstallClock,
  useFakeClock,
  settle,
  settleInPlace,
  elapse,
  setDate: (time) => clock.setSystemTime(new Date(time)),
  countTimers: () => clock.countTimers(),
};
