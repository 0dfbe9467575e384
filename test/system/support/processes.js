// Programs and folders for the system tests and the benchmark. Nothing here outlives the run.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const children = new Set();
const folders = [];

function scratch() {
  folders.push(fs.mkdtempSync(path.join(os.tmpdir(), 'plantroom-')));
  return folders.at(-1);
}

/** A missing tool fails the test. */
function which(name) {
  const found = [...process.env.PATH.split(path.delimiter), '/usr/sbin']
    .map((folder) => path.join(folder, name))
    .find(fs.existsSync);
  if (!found) throw new Error(`${name} is not installed; see the README`);
  return found;
}

function launch(command, args, { ipc = false, ...options } = {}) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe', ...(ipc ? ['ipc'] : [])], ...options });
  const closed = once(child, 'close');
  child.output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (child.output += text));
  child.stop = async () => {
    children.delete(child);
    if (child.exitCode === null && child.signalCode === null) process.kill(options.detached ? -child.pid : child.pid);
    await closed;
  };
  child.finished = async () => {
    const [code] = await closed;
    children.delete(child);
    if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${child.output}`);
    return child.output;
  };
  children.add(child);
  return child;
}

const run = (command, args, options) => launch(command, args, options).finished();

/** Resolves with the first truthy value of `probe`. */
async function until(probe, what = probe.toString(), limitMs = 60_000) {
  for (const endMs = Date.now() + limitMs; Date.now() < endMs; await sleep(20)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${typeof what === 'function' ? what() : what}`);
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Two joined pseudo-terminals: `ours` for the line, `theirs` for the devices. */
async function ptyPair(folder = scratch()) {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => path.join(folder, name));
  const socat = launch(
    which('socat'),
    [ours, theirs].map((link) => `pty,raw,echo=0,link=${link}`),
  );
  await until(() => fs.existsSync(ours) && fs.existsSync(theirs));
  return { ours, theirs, folder, stop: socat.stop };
}

async function cleanUp() {
  for (const child of [...children].reverse()) await child.stop();
  for (const folder of folders.splice(0)) fs.rmSync(folder, { recursive: true, force: true });
}

/** Stops what the enclosing suite's tests start, after each of them. Installs stay for the run. */
function stopAfterEach() {
  let older;
  beforeEach(() => (older = new Set(children)));
  afterEach(async () => {
    for (const child of [...children].reverse()) if (!older.has(child)) await child.stop();
  });
}

module.exports = { stopAfterEach, cleanUp, freePort, launch, ptyPair, run, scratch, sleep, until, which };
