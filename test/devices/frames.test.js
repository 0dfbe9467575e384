// Every operation against literal bytes. A case names rows of the shared frames, or spells out frames of its own.
// Those requests must be sent and get the literal reply; the simulator answers only what leads up to them.
const assert = require('node:assert/strict');
const { DEVICE_TYPES } = require('../../dist/src/devices');
const { bench } = require('../support/bench');
const { bytes, hex } = require('../support/bytes');
const { useFakeClock } = require('../support/clock');
const { assertIncludes } = require('../support/shape');
const { inPieces } = require('../support/test-wire');

const DELIVERIES = {
  whole: (reply) => [reply],
  'byte by byte': (reply) => inPieces([reply], 1),
  'after noise': (reply) => [{ ...reply, bytes: Buffer.concat([bytes('00 FF'), reply.bytes]) }],
  'with noise after it': (reply) => [{ ...reply, bytes: Buffer.concat([reply.bytes, bytes('FF')]) }],
  'after an echo': (reply) => [reply],
};

for (const type of DEVICE_TYPES) {
  const cases = require(`./cases/${type.name}`);
  const shared = type.isGeneric ? [] : require(`../fixtures/frames/${type.name}.json`);
  const row = (title) => shared.find(({ what }) => what === title) ?? assert.fail(`no row "${title}"`);

  describe(`${type.name} frames`, () => {
    useFakeClock();

    it('has a case for every shared row', () => {
      const covered = cases.flatMap(({ rows = [] }) => rows);
      assert.deepEqual(
        shared.map(({ what }) => what).filter((what) => !covered.includes(what)),
        [],
      );
    });

    it('has literal bytes for every operation', () => {
      const covered = cases
        .filter(({ rows, frames }) => rows?.length || frames?.length)
        .map(({ operation }) => operation);
      assert.deepEqual(
        type.operations.map(({ name }) => name).filter((name) => !covered.includes(name)),
        [],
      );
    });

    for (const {
      rows: [title],
      after = [],
    } of cases.filter(({ simulatorOnly }) => simulatorOnly)) {
      it(`the simulator answers as in "${title}"`, () => {
        const { sim } = bench().node(type.name);
        const say = ({ request }) => sim.hear({ bytes: bytes(request), format: sim.format, silenceBeforeMs: 100 });
        after.map(row).forEach(say);
        assert.equal(hex(say(row(title))[0].bytes), row(title).reply);
      });
    }

    for (const example of cases.filter(({ simulatorOnly }) => !simulatorOnly)) {
      const frames = [
        ...(example.rows ?? []).map(row),
        ...(example.frames ?? []).map(([request, reply]) => ({ request, reply })),
      ];
      for (const [delivery, deliver] of Object.entries(DELIVERIES)) {
        it(`${example.operation}: ${frames[0].what ?? frames[0].request}, ${delivery}`, async () => {
          const { wire, node } = bench();
          if (example.simulated) node(type.name, example.simulated);
          const device = node(type.name, example.settings);
          example.prepare?.(device.sim);
          wire.echoes = delivery === 'after an echo';
          wire.tamper = (request, answers) => {
            const literal = frames.find((frame) => frame.request === hex(request));
            if (!literal) return answers;
            return deliver(literal.reply ? { delayMs: 5, bytes: bytes(literal.reply) } : answers[0]);
          };
          const request = [example.operation, example.payload, { configured: example.configured }];
          if (example.failsOnNoise && delivery.includes('noise')) {
            await device.fails('BAD_REPLY', ...request);
          } else if (example.error) {
            assert.match((await device.fails(example.error[0], ...request)).message, example.error[1]);
          } else {
            const result = (example.pick ?? ((whole) => whole))(await device.run(...request));
            assertIncludes(result, example.result ?? frames[0].means ?? assert.fail('the case expects nothing'));
            if (example.also) assertIncludes(result, example.also);
          }
          for (const { request: literal } of frames)
            assert.ok(wire.log.includes(literal), `${literal} is not among\n${wire.log.join('\n')}`);
        });
      }
    }
  });
}
