// The flows that do the same work in each package. Every result passes through a node that counts it.
/** Longer than a contender is kept stopped while the others have their turns. */
const PATIENCE_MS = 20_000;
const TAB = { id: 'tab', type: 'tab' };
const placed = (nodes) => nodes.map((node) => ({ z: 'tab', x: 100, y: 100, ...node }));
const counter = (id) => ({ id, type: 'function', outputs: 0, func: `global.get('count')('${id}');`, wires: [] });

/** Keeps `depth` messages waiting: each result sends the next one. */
function closedLoop(configs, worker, { depth = 20, request = 'undefined', firstDelayMs = 1500 } = {}) {
  const initialize = `setTimeout(() => node.send([Array.from({ length: ${depth} }, () => ({ payload: ${request} }))]), ${firstDelayMs});`;
  const feeder = {
    id: 'results',
    type: 'function',
    outputs: 1,
    initialize,
    func: `global.get('count')('results');\nreturn { payload: ${request} };`,
    wires: [['worker']],
  };
  return [TAB, ...configs, ...placed([feeder, { id: 'worker', wires: [['results']], ...worker }])];
}

const ourLine = (path, settings) => ({ id: 'line', type: 'serial-line', path, ...settings });

const modbusClient = (path, settings) => ({
  id: 'client',
  type: 'modbus-client',
  clienttype: 'serial',
  bufferCommands: true,
  serialPort: path,
  serialType: 'RTU-BUFFERD',
  serialBaudrate: 9600,
  serialDatabits: 8,
  serialStopbits: 1,
  serialParity: 'none',
  serialConnectionDelay: 100,
  unit_id: 1,
  commandDelay: 1,
  clientTimeout: 1000,
  reconnectOnTimeout: true,
  reconnectTimeout: 2000,
  // With its default, requests to different units collide, and even five healthy panels give nothing.
  parallelUnitIdsAllowed: false,
  ...settings,
});

module.exports = {
  ours: (path, { baudRate, device, operation }, { depth, line } = {}) =>
    closedLoop(
      [ourLine(path, { baudRate, replyTimeoutMs: PATIENCE_MS, ...line })],
      { ...device, line: 'line', operation },
      { depth },
    ),

  emptyNode: (path, { baudRate, request, replyBytes }) =>
    closedLoop([], { type: 'empty-node', path, baudRate, request, replyBytes }),

  modbus: (path, commandDelay) =>
    closedLoop(
      [modbusClient(path, { commandDelay, clientTimeout: PATIENCE_MS })],
      { type: 'modbus-flex-getter', server: 'client' },
      { request: '{ fc: 3, unitid: 247, address: 3, quantity: 10 }' },
    ),

  serialRequest: (path, { baudRate, request, replyBytes }) =>
    closedLoop(
      [
        {
          id: 'port',
          type: 'serial-port',
          serialport: path,
          serialbaud: baudRate,
          databits: 8,
          parity: 'none',
          stopbits: 1,
          waitfor: '',
          newline: String(replyBytes),
          bin: 'bin',
          out: 'count',
          addchar: '',
          responsetimeout: PATIENCE_MS,
          dtr: 'none',
          rts: 'none',
          cts: 'none',
          dsr: 'none',
        },
      ],
      { type: 'serial request', serial: 'port' },
      { request: `Buffer.from('${request}', 'hex')` },
    ),

  ourPolls: (path, settings, nodes) => [
    TAB,
    ourLine(path, settings),
    ...placed([
      counter('results'),
      ...nodes.map((node, index) => ({ id: `poll${index}`, line: 'line', wires: [['results']], ...node })),
    ]),
  ],

  modbusPolls: (path, settings, addresses) => [
    TAB,
    modbusClient(path, settings),
    ...placed([
      counter('results'),
      ...addresses.map((unitid) => ({
        id: `poll${unitid}`,
        type: 'modbus-read',
        server: 'client',
        unitid,
        dataType: 'HoldingRegister',
        adr: 3,
        quantity: 10,
        rate: 500,
        rateUnit: 'ms',
        wires: [['results'], []],
      })),
    ]),
  ],
};
