// The settings file of a Node-RED under test. The test reaches into it over the IPC channel.
const RED = require(process.env.TEST_NODE_RED);

RED.events.on('flows:started', () => process.send({ started: true }));
RED.events.on('node-status', ({ id, status }) => process.send({ id, status }));
process.on('message', ({ to, msg }) => RED.nodes.getNode(to).receive(msg));
process.on('disconnect', () => process.exit());

module.exports = {
  uiHost: '127.0.0.1',
  flowFile: 'flows.json',
  credentialSecret: 'test',
  telemetry: { enabled: false },
  editorTheme: { tours: false, palette: { catalogues: [] } },
  externalModules: { palette: { allowInstall: false } },
  functionGlobalContext: {
    report: (sink, { req, res, ...msg }) => process.send({ sink, msg, isHttp: Boolean(req && res) }),
    process,
  },
  logging: { console: { level: 'info' } },
  ...JSON.parse(process.env.TEST_SETTINGS),
};
