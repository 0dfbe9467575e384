const { once } = require('node:events');
const path = require('node:path');
const { launch, ptyPair } = require('./processes');

const PLAIN = { baudRate: 9600, parity: 'none', stopBits: 1 };

/** A pty with simulated devices at its far end. `path` is the end for a line. */
async function devicesOnPty(devices, { folder, format, ...options } = {}) {
  const pty = await ptyPair(folder);
  const setup = { path: pty.theirs, devices, format: { ...PLAIN, ...format }, ...options };
  const host = launch(process.execPath, [path.join(__dirname, 'device-host.js'), JSON.stringify(setup)], { ipc: true });
  await once(host, 'message');
  return {
    path: pty.ours,
    folder: pty.folder,
    tally: () => (host.send({}), once(host, 'message').then(([tally]) => tally)),
    stop: () => pty.stop().then(host.stop),
  };
}

module.exports = { devicesOnPty };
