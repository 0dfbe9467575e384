const assert = require('node:assert/strict');
const fc = require('fast-check');
const { PlantroomError } = require('../../dist/src/catalogue/errors');
const { DEVICE_TYPES } = require('../../dist/src/devices');
const { parseArchive } = require('../../dist/src/devices/vtr/archive-text');
const { ReplyFinder } = require('../../dist/src/line/exchange/reply-finder');
const { discard, frame } = require('../../dist/src/line/request');
const { escape, TelnetParser } = require('../../dist/src/line/transports/telnet');
const { bench } = require('../support/bench');
const { useFakeClock } = require('../support/clock');

const options = (numRuns) => ({ seed: 20261220, numRuns });
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 4 })), { maxLength: 4 });
const mutate = (bytes, changes) =>
  Buffer.from(
    changes.reduce((items, [at, cut, added]) => items.toSpliced(at % (items.length + 1), cut, ...added), [...bytes]),
  );

describe('arbitrary and mutated bytes', () => {
  useFakeClock();

  for (const type of DEVICE_TYPES) {
    it(`never make a ${type.name} reader throw or hoard`, async () => {
      const exchanges = [];
      for (const operation of type.operations.filter(({ exampleNeeds }) => !exampleNeeds)) {
        const node = bench().node(type.name, { address: type.address.example });
        const { exchanger } = node.bus.line;
        const send = exchanger.send.bind(exchanger);
        if ('archiveRows' in node.sim) node.sim.archiveRows = 3;
        exchanger.send = (sending, onFrame) => {
          const { request } = sending;
          node.wire.tamper = (_request, answers) => (
            exchanges.push({ request, reply: Buffer.concat(answers.map(({ bytes }) => bytes)) }),
            answers
          );
          return send(sending, onFrame);
        };
        await node.run(operation.name, operation.example);
      }
      const input = fc.record({
        exchange: fc.constantFrom(...exchanges),
        edits,
        noise: fc.uint8Array({ maxLength: 1500, size: 'max' }),
        echo: fc.constantFrom('on', 'off', 'unknown'),
        size: fc.integer({ min: 1, max: 200 }),
      });
      fc.assert(
        fc.property(input, ({ exchange: { request, reply }, edits: changes, noise, echo, size }) => {
          const heard = new ReplyFinder(request, echo);
          const bytes = Buffer.concat([mutate(Buffer.concat([request.bytes, reply]), changes), noise]);
          let found;
          for (let at = 0; at < bytes.length && !found; at += size) {
            found = heard.push(bytes.subarray(at, at + size)) ?? heard.quiet();
            if (!found) assert.ok(heard.received - heard.consumed <= (request.stream?.maxBytes ?? 512));
          }
          found ??= heard.finish();
          assert.ok(found?.kind !== 'refusal' || found.error instanceof PlantroomError);
        }),
        options(400),
      );
    });

    it(`give only declared values or our own errors from the memory of a ${type.name}`, async () => {
      const reads = type.operations.filter(({ kind, name }) => kind === 'read' && name !== 'read-archive');
      await fc.assert(
        fc.asyncProperty(fc.constantFrom(...reads), fc.infiniteStream(fc.nat(255)), async (operation, bytes) => {
          const node = bench().node(type.name, operation.exampleNeeds?.settings);
          const { sim } = node;
          const rings = [...(sim.rings?.values() ?? [])].flatMap(({ records }) => records);
          const memories = [
            sim.memory,
            sim.nvram?.subarray(0, 0x7e),
            sim.ram?.subarray(0, 0x25),
            sim.ram?.subarray(0x26),
            sim.types,
            sim.functions,
            sim.identity,
            sim.correction,
            sim.debounce,
            ...(sim.blocks?.values() ?? []),
            ...(sim.ring ?? []),
            ...rings,
          ];
          for (const memory of memories.filter(Boolean))
            memory.forEach((_, index) => (memory[index] = bytes.next().value));
          for (let register = 3; sim.events?.fire && register < 15; register++)
            sim.registers[register] = bytes.next().value * 257;
          await node
            .run(operation.name, operation.example)
            .catch((error) =>
              assert.ok(error instanceof PlantroomError && error.code !== 'INTERNAL_ERROR', error.stack),
            );
        }),
        options(100),
      );
    });
  }

  it('never make the archive parser throw anything but our error, or invent a row', () => {
    const row = (minute) => `+031\t+023\t+0${minute}\t+061\t-012\t+044\t+005\t-081\t-080\t\r`;
    const text = Buffer.from(`027\t001\t001\t000\t000\t120\t041\t068\t\r\r\n${[40, 44, 48, 52, 56].map(row).join('')}`);
    const check = (bytes) => {
      try {
        assert.ok(parseArchive(Buffer.from(bytes).toString('latin1'), 'Europe/Berlin').newestFirst.length <= 5);
      } catch (error) {
        assert.equal(error.code, 'BAD_REPLY', error.stack);
      }
    };
    fc.assert(
      fc.property(
        fc.oneof(
          edits.map((changes) => mutate(text, changes)),
          fc.uint8Array(),
        ),
        check,
      ),
      options(2000),
    );
  });

  it('are no longer kept or searched after 64 KB of noise in one exchange', () => {
    const request = { bytes: Buffer.from([1]), read: (bytes) => (bytes[0] === 7 ? frame(1, 7) : discard()) };
    const afterNoise = (kilobytes) => {
      const heard = new ReplyFinder(request, 'off');
      for (let count = 0; count < kilobytes; count++) heard.push(Buffer.alloc(1024));
      return [heard.push(Buffer.from([7]))?.value, heard.noise, heard.bytes.length < 150_000];
    };
    assert.deepEqual(afterNoise(64), [7, 64 * 1024, true]);
    assert.deepEqual(afterNoise(1000), [undefined, 1000 * 1024 + 1, true]);
  });

  it('never make the Telnet parser throw or hoard, and it recovers', () => {
    const telnetByte = fc.oneof(fc.nat(255), fc.constantFrom(240, 250, 251, 253, 255, 255));
    fc.assert(
      fc.property(
        fc.array(telnetByte, { maxLength: 600, size: 'max' }),
        fc.array(telnetByte, { minLength: 1 }),
        (junk, data) => {
          const parser = new TelnetParser();
          parser.push(Buffer.from(junk));
          assert.ok((parser.sub?.length ?? 0) <= 64);
          // Two plain bytes end any command, and IAC NOP any subnegotiation.
          parser.push(Buffer.from([0, 0, 255, 241]));
          const events = [...escape(data)].flatMap((byte) => parser.push(Buffer.from([byte])));
          assert.deepEqual([...Buffer.concat(events.map(({ bytes }) => bytes))], data);
        },
      ),
      options(500),
    );
  });
});
