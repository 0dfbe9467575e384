const assert = require('node:assert/strict');
const { INPUTS_PER_RUN, simulate } = require('./simulate');

describe('a seeded simulation of faults and redeploys', () => {
  for (let seed = 1; seed <= 16; seed++) {
    it(`keeps the line's promises with seed ${seed}`, async () => {
      // A line that failed everything would keep them too.
      assert.ok((await simulate(seed)) > INPUTS_PER_RUN / 10);
    });
  }
});
