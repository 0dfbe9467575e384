// The least that any node can cost: for each message it writes a fixed frame, and counts bytes. It checks nothing.
const { serialTransport } = require('../../dist/src/line/transports/serial');

module.exports = (RED) =>
  RED.nodes.registerType('empty-node', function (config) {
    RED.nodes.createNode(this, config);
    const { path, baudRate, replyBytes } = config;
    const request = Buffer.from(config.request, 'hex');
    const waiting = [];
    let port;
    let received = 0;
    const data = (chunk) => {
      received += chunk.length;
      if (received < replyBytes) return;
      received = 0;
      if (waiting.length > 1) port.write(request);
      this.send(waiting.shift());
    };
    serialTransport(path)
      .open({ baudRate, parity: 'none', stopBits: 1 }, { data, lost: (error) => this.error(error) })
      .then((opened) => (port = opened));
    this.on('input', (msg) => waiting.push(msg) === 1 && port.write(request));
  });
