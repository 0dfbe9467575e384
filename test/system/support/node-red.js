const fs = require('node:fs');
const path = require('node:path');
const { freePort, launch, scratch, until } = require('./processes');

/** Puts nodes on one tab, in a column. What a node sends arrives as its id's messages, and errors as those of `errors`. */
function flowOf(configs, nodes) {
  const sink = (id, name) => ({
    id,
    z: 'tab',
    type: 'function',
    func: `global.get('report')(${JSON.stringify(name)}, msg);`,
    outputs: 0,
    x: 900,
    y: 40,
    wires: [],
  });
  return [
    { id: 'tab', type: 'tab', label: 'Test' },
    ...configs,
    ...nodes.flatMap((node, index) => [
      { z: 'tab', x: 250, y: 60 + 60 * index, wires: [[`${node.id}-sink`]], ...node },
      sink(`${node.id}-sink`, node.id),
    ]),
    { id: 'catch', z: 'tab', type: 'catch', x: 750, y: 40, wires: [['errors-sink']] },
    sink('errors-sink', 'errors'),
  ];
}

/** A real Node-RED in its own process, on loopback. */
async function startNodeRed(
  { node, nodeRed, modules },
  { flows = [], settings = {}, env = {}, userDir = scratch(), nodeOptions = [] } = {},
) {
  if (!fs.existsSync(path.join(userDir, 'node_modules'))) fs.symlinkSync(modules, path.join(userDir, 'node_modules'));
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flows));
  const port = await freePort();
  const args = [
    ...nodeOptions,
    path.join(nodeRed, 'red.js'),
    '--userDir',
    userDir,
    '--port',
    port,
    '--settings',
    path.join(__dirname, 'settings.js'),
  ];
  const child = launch(node, args, {
    ipc: true,
    cwd: userDir,
    env: { ...process.env, ...env, TEST_NODE_RED: nodeRed, TEST_SETTINGS: JSON.stringify(settings) },
  });
  const messages = new Map();
  const received = (sink) => messages.get(sink) ?? messages.set(sink, []).get(sink);
  const statuses = {};
  let starts = 0;
  child.on('message', ({ started, id, status, sink, msg }) => {
    if (started) starts++;
    else if (status) statuses[id] = status;
    else if (sink) received(sink).push(msg);
  });
  const url = `http://127.0.0.1:${port}`;
  const waitFor = (probe, limitMs) =>
    until(probe, () => `${probe}\nerrors: ${JSON.stringify(received('errors').slice(-3))}\n${child.output}`, limitMs);
  await waitFor(() => starts > 0 && child.output.includes(url));

  let calls = 0;
  const send = (to, msg = {}) => child.send({ to, msg });
  return {
    url,
    userDir,
    child,
    received,
    statuses,
    send,
    waitFor,
    stop: child.stop,
    /** Sends a message, and resolves with what comes of it, a result or an error. */
    async ask(to, msg = {}) {
      const call = ++calls;
      send(to, { ...msg, call });
      return waitFor(() => [...received(to), ...received('errors')].find((answer) => answer.call === call));
    },
    /** Of its process. */
    usage() {
      child.send({});
      return waitFor(() => received('usage').pop());
    },
    async deploy(nextFlows, type = 'full') {
      const before = starts;
      const headers = { 'content-type': 'application/json', 'node-red-deployment-type': type };
      const response = await fetch(`${url}/flows`, { method: 'POST', headers, body: JSON.stringify(nextFlows) });
      if (!response.ok) throw new Error(await response.text());
      await waitFor(() => starts > before);
    },
  };
}

module.exports = { flowOf, startNodeRed };
