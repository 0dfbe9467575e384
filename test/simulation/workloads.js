// What the simulation asks of each device, and how it knows a right answer. Every value that can be read is either
// fixed and unlike any other, or moves with the clock, so a reply to another request or an older one shows.
const assert = require('node:assert/strict');

const tick = () => Math.floor(performance.now() / 50);
/** For a value that the device sets to `tick()` as it hears the request. */
const assertFresh = (value, { startedAtTick }) =>
  assert.ok(value >= startedAtTick && value <= tick(), `${value} is stale`);

/**
 * `prepare` fills the simulated device. Each action gives an operation, a payload, and a `check` of the result.
 * `marks` recognises the action's change on the wire, and `once` says that it must never be sent twice.
 */
const WORKLOADS = {
  'serial-line-modbus': {
    addresses: [17, 18],
    prepare: (sim, address) => sim.registers.forEach((_, index) => (sim.registers[index] = 1000 * address + index)),
    onHear: (sim) => (sim.registers[900] = tick() % 65536),
    actions: [
      (random, address) => {
        const [start, length] = [random.between(0, 50), random.between(1, 3)];
        const values = Array.from({ length }, (_, index) => 1000 * address + start + index);
        return {
          operation: 'read-holding-registers',
          payload: { start, length },
          check: (result) => assert.deepEqual(result.values, values),
        };
      },
      () => ({
        operation: 'read-holding-registers',
        payload: { start: 900, length: 1 },
        check: ({ values }, input) => assertFresh(values[0], input),
      }),
      () => ({ operation: 'read-holding-registers', payload: { start: 2000, length: 1 }, refused: true }),
      (_random, address, serial) => ({
        operation: 'write-registers',
        payload: { start: 500, values: [serial] },
        once: true,
        marks: (bytes) => bytes[0] === address && bytes[1] === 6 && bytes.readUInt16BE(4) === serial,
        check: ({ values }) => assert.deepEqual(values, [serial]),
      }),
    ],
  },
  'yakhont-4i': {
    addresses: [246, 247],
    prepare: (sim, address) => (sim.registers[3] = address - 243),
    onHear: (sim) => (sim.registers[0x0e] = tick() % 65536),
    actions: [
      (_random, address) => ({
        operation: 'read-status',
        check: ({ loops }) => assert.equal(loops[0], address === 246 ? 'normal' : 'attention'),
      }),
      () => ({ operation: 'read-diagnostic', check: ({ code }, input) => assertFresh(code, input) }),
      () => ({
        operation: 'read-registers',
        payload: { start: 0, length: 1 },
        check: ({ values }) => assert.deepEqual(values, [8]),
      }),
      (random) => {
        const loops = [0, 1, 2, 3].map(() => random.chance(0.5));
        return {
          operation: 'write-acknowledge-mask',
          payload: { loops },
          check: (result) => assert.deepEqual(result.loops, loops),
        };
      },
    ],
  },
  'rtm-03a': {
    addresses: [3, 4],
    prepare(sim, address) {
      if (address === 4) Object.assign(sim.quirks, { crcOrder: 'high-first', firstLoop: 1 });
      for (const loop of [0, 1, 2]) sim.blocks.get(`${0x21}:${loop}`).writeFloatLE(10 * address + loop + 1);
    },
    onHear: (sim) => sim.eeprom.writeUInt16LE(tick() % 65536),
    actions: [
      (random, address) => {
        const loop = random.between(1, 3);
        return {
          operation: 'read-pid',
          payload: { loop },
          check: ({ integralTime }) => assert.equal(integralTime, 10 * address + loop),
        };
      },
      () => ({
        operation: 'read-eeprom',
        payload: { start: 0, length: 2 },
        check: ({ data }, input) => assertFresh(data[0] + 256 * data[1], input),
      }),
      () => ({
        operation: 'read-visits',
        check: ({ records }) =>
          assert.deepEqual(
            records.map(({ service }) => service),
            ['began', 'ended'],
          ),
      }),
      (random, address, serial) => {
        const loop = random.between(1, 3);
        return {
          operation: 'write-pid',
          payload: { loop, derivativeTime: serial + 0.5 },
          marks: (bytes) => bytes[0] === address && bytes[1] === 0x91 && bytes.readFloatLE(8) === serial + 0.5,
          check: ({ integralTime, derivativeTime }) =>
            assert.deepEqual([integralTime, derivativeTime], [10 * address + loop, serial + 0.5]),
        };
      },
    ],
  },
  mc1202i: {
    addresses: [1, 258],
    prepare(sim, address) {
      sim.acknowledges = address === 258;
      sim.inputs = address & 0xff;
      sim.journalMask = 0xf0;
    },
    onHear: (sim) => (sim.counters[0] = tick() % 65536),
    actions: [
      (_random, address) => ({
        operation: 'read-inputs',
        check: ({ inputs }) => assert.equal(inputs.map(Number).join(''), address === 1 ? '10000000' : '01000000'),
      }),
      () => ({
        operation: 'read-journal-mask',
        check: ({ pins }) => assert.equal(pins.map(Number).join(''), '00001111'),
      }),
      (_random, address) => ({ operation: 'read-address', check: (result) => assert.equal(result.address, address) }),
      () => ({ operation: 'read-counters', check: ({ counters }, input) => assertFresh(counters.pin7, input) }),
      (_random, _address, serial) => ({
        operation: 'freeze',
        payload: { tag: serial },
        once: true,
        marks: (bytes) => bytes[0] === 5 && bytes[6] === 0x16 && bytes.readUInt32LE(7) === serial,
        check: ({ tag }) => assert.equal(tag, serial),
      }),
      (random) => {
        const interval = random.between(1, 255);
        return {
          operation: 'write-debounce',
          payload: { intervalsMs: { 3: interval } },
          check: ({ intervalsMs }) => assert.deepEqual(intervalsMs, [20, 20, 20, interval, 20, 20, 20, 20]),
        };
      },
    ],
  },
  vtr: {
    addresses: [4168],
    onHear: (sim) => sim.eram.writeUInt16LE(tick() % 65536, 0x20),
    actions: [
      () => ({
        operation: 'read-memory',
        payload: { area: 'eram', start: 0x20, length: 2 },
        check: ({ data }, input) => assertFresh(data[0] + 256 * data[1], input),
      }),
      () => ({
        operation: 'read-loop',
        payload: { loop: 1 },
        check: ({ gain, curve }) => assert.deepEqual([gain, curve.b], [1.5, 60]),
      }),
      (random) => {
        const setpoint1 = random.between(40, 70);
        return {
          operation: 'write-loop',
          payload: { loop: 2, setpoint1 },
          check: (loop) => assert.deepEqual([loop.setpoint1, loop.setpoint2], [setpoint1, 45]),
        };
      },
      (_random, _address, serial, count) => {
        // A pulse has only so many lengths, so each is used once in a run.
        if (count > 120)
          return { operation: 'read-temperatures', check: ({ sensors }) => assert.equal(sensors[5], 'open') };
        return {
          operation: 'move-valve',
          payload: { loop: 1, seconds: (count + 4) / 10 },
          once: true,
          marks: (bytes) => bytes[0] === 0x16 && bytes[3] === 0xc5 && bytes[8] === count + 4,
          check: (result) => assert.deepEqual(result, { done: true }, `input ${serial}`),
        };
      },
    ],
  },
  trm3x: {
    addresses: [2, 5],
    prepare: (sim, address) =>
      [0, 1, 2, 3, 4, 5, 6, 7].forEach((index) =>
        sim.memory.writeInt16LE(1000 * address + 10 * index, 0xa0 + 2 * index),
      ),
    actions: [
      (_random, address) => ({
        operation: 'read-temperatures',
        check: ({ temperatures }) =>
          assert.deepEqual(
            temperatures,
            [0, 1, 2, 3, 4, 5, 6, 7].map((index) => 100 * address + index),
          ),
      }),
    ],
  },
};

module.exports = { WORKLOADS, tick };
