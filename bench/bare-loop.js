// The yardstick: a serialport loop that only sends, counts bytes and keeps the gap.
const { SerialPort } = require('serialport');

const { path, baudRate, request, replyBytes, gapMs } = JSON.parse(process.argv[2]);
const port = new SerialPort({ path, baudRate }, send);
let received = 0;

function send() {
  received = 0;
  port.write(Buffer.from(request, 'hex'));
}

port.on('data', (chunk) => {
  received += chunk.length;
  if (received < replyBytes) return;
  if (gapMs > 0) setTimeout(send, Math.ceil(gapMs));
  else send();
});
