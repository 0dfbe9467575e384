const assert = require('node:assert/strict');
const { DuplicateWatch } = require('../../dist/src/line/exchange/late-replies/duplicates');

describe('a reply that equals the one before', () => {
  const arrival = (atMs, roundTripMs) => ({
    ...{ atMs, roundTripMs, wireMs: 23 },
    ...{ request: { bytes: Buffer.from([1]) }, bytes: Buffer.from([2]) },
  });

  it('is held if it beats the wire clearly, and not for the jitter of its delivery', () => {
    const watch = new DuplicateWatch();
    watch.accepted(arrival(0, 24), false);
    assert.equal(watch.holdMs(arrival(25, 22)), 0);
    assert.ok(watch.holdMs(arrival(13, 10)) > 24);
  });
});
