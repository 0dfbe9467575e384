const { PlantroomError } = require('../../dist/src/catalogue/errors');
const { characterMs } = require('../../dist/src/line/format');
const { SimulatedWire } = require('../../dist/src/simulator/wire');
const { hex, withModbusCrc } = require('./bytes');

const down = () => new PlantroomError('LINE_DOWN', { en: 'Unplugged.', ru: 'Отключено.' });

/** Cuts answers into pieces of `size` bytes, `gapMs` apart. */
const inPieces = (answers, size, gapMs = 0) =>
  answers.flatMap(({ delayMs, bytes }) =>
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => ({
      delayMs: index === 0 ? delayMs : gapMs,
      bytes: bytes.subarray(index * size, (index + 1) * size),
    })),
  );

let wires = 0;

/**
 * The simulated devices behind a wire that a test can watch and spoil. `tamper(request, answers)` returns what is
 * heard in their place, and `loses(request)` keeps a request from the devices. Each device answers in order.
 */
class TestWire extends SimulatedWire {
  sent = [];
  signals = [];
  formats = [];
  openings = 0;
  echoes = false;
  isPluggedIn = true;
  tamper = (_request, answers) => answers;
  loses = () => false;
  #events;
  #busyUntilMs = -Infinity;
  #answeredUntilMs = new Map();

  constructor(kind = 'simulator') {
    super();
    const name = `wire ${wires++}`;
    Object.assign(this, { kind, name, endpoint: () => name });
  }

  /** The requests so far, in hex. */
  get log() {
    return this.sent.map(({ bytes }) => hex(bytes));
  }

  /** Applies `tamper` to the next request that `matches`, and to no other. */
  once(matches, tamper) {
    const before = this.tamper;
    let isSpent = false;
    this.tamper = (request, answers) => {
      if (isSpent || !matches(request)) return before(request, answers);
      isSpent = true;
      return tamper(answers, request);
    };
  }

  loseOnce(matches) {
    let isSpent = false;
    this.loses = (request) => !isSpent && (isSpent = matches(request));
  }

  inject(bytes) {
    this.#busyUntilMs = Math.max(this.#busyUntilMs, performance.now());
    const chunk = Buffer.from(bytes);
    this.#events?.data(chunk);
    // A serial port reads into the same buffer each time.
    chunk.fill(0xee);
  }

  unplug() {
    this.isPluggedIn = false;
    this.hangUp();
  }

  async open(format, events) {
    if (!this.isPluggedIn) throw down();
    if (this.#events) throw new Error('opened twice');
    this.openings++;
    this.#events = events;
    return {
      write: (bytes) => this.#events === events && this.#carry(Buffer.from(bytes), format),
      setFormat: async (next) => void this.formats.push((format = next)),
      setSignals: async (signals) => {
        this.signals.push({ ...signals, atMs: performance.now() });
        for (const device of this.devices.values()) device.setSignals?.(signals);
      },
      close: async () => {
        if (this.#events === events) this.#events = undefined;
      },
    };
  }

  /** On `modbus-tcp` it is a gateway, with the devices on its serial side. */
  hear(burst) {
    if (this.kind !== 'modbus-tcp') return super.hear(burst);
    const serial = { ...burst, bytes: withModbusCrc(burst.bytes.subarray(6)), silenceBeforeMs: Infinity };
    return super.hear(serial).map(({ delayMs, bytes }) => ({
      delayMs,
      bytes: Buffer.from([...burst.bytes.subarray(0, 4), 0, bytes.length - 2, ...bytes.subarray(0, -2)]),
    }));
  }

  /** The other end closes the connection, and takes the next one. */
  hangUp() {
    const events = this.#events;
    this.#events = undefined;
    events?.lost(down());
  }

  #carry(bytes, format) {
    const byteMs = characterMs(format);
    const burst = { bytes, format, silenceBeforeMs: performance.now() - this.#busyUntilMs };
    const endMs = (this.#busyUntilMs = performance.now() + bytes.length * byteMs);
    const at = (atMs, action) => setTimeout(action, Math.ceil(atMs - performance.now()));
    this.sent.push({ ...burst, atMs: performance.now() });
    if (this.echoes) at(endMs, () => this.inject(bytes));
    at(endMs, () => {
      const speaker = this.speakerOf(bytes);
      let atMs = Math.max(endMs, this.#answeredUntilMs.get(speaker) ?? 0);
      const answers = this.tamper(bytes, this.loses(bytes) ? [] : this.hear(burst));
      for (const piece of inPieces(answers, 64)) {
        atMs += piece.delayMs + piece.bytes.length * byteMs;
        at(atMs, () => this.inject(piece.bytes));
      }
      this.#answeredUntilMs.set(speaker, atMs);
    });
  }

  /** Tells the devices apart by the address in a request. */
  speakerOf(bytes) {
    if (this.kind === 'modbus-tcp') return bytes[6];
    if (bytes[0] === 0x3a && bytes.at(-1) === 0x0a) return parseInt(bytes.toString('latin1', 1, 3), 16);
    if (bytes.length <= 2) return 'trm';
    return bytes.length === 18 && bytes[0] === 0x05 ? bytes.toString('hex', 4, 6) : bytes[0];
  }
}

module.exports = { TestWire, inPieces };
