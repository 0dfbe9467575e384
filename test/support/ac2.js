const assert = require('node:assert/strict');

/** The manual's drawing: a pulse on RTS, then one on DTR for each channel after the first, every level held 10 ms. */
function assertSelects(channel, edges) {
  const pulses = Array.from({ length: channel - 1 }, () => ['10', '11']).flat();
  assert.deepEqual(
    edges.map(({ rts, dtr }) => `${Number(rts)}${Number(dtr)}`),
    ['01', '11', ...pulses],
  );
  edges
    .slice(1)
    .forEach(({ atMs }, index) =>
      assert.ok(atMs - edges[index].atMs >= 10, `edge ${index + 1} of channel ${channel} came too soon`),
    );
}

module.exports = { assertSelects };
