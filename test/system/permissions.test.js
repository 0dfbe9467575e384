const assert = require('node:assert/strict');
const { install } = require('./support/installs');
const { flowOf, startNodeRed } = require('./support/node-red');

const TOKENS = ['reader', 'admin'].map((user) => ({ token: user, user, scope: user === 'admin' ? '*' : 'read' }));
const file = (settings) =>
  Buffer.from(JSON.stringify({ formatVersion: 1, deviceType: 'vtr', program: 12, settings })).toString('base64');
const READ = { type: 'vtr', settings: { address: 4168 }, operation: 'read-clock' };
const restore = (settings) => ({ ...READ, operation: 'write-settings', file: file(settings) });

describe('the admin routes', () => {
  let red;
  before(async () => {
    const lines = [{ id: 'line' }, { id: 'locked', readOnly: true }].map((line) => ({
      type: 'serial-line',
      transport: 'simulator',
      ...line,
    }));
    const nodes = [
      { id: 'trace', type: 'serial-line-tool', line: 'line', operation: 'trace' },
      { id: 'careful', type: 'vtr', line: 'line', address: 4168 },
      { id: 'bold', type: 'vtr', line: 'line', address: 4168, allowDangerous: true },
    ];
    const users = TOKENS.map(({ user, scope }) => ({
      username: user,
      password: 'no hash, so no login',
      permissions: scope,
    }));
    red = await startNodeRed(await install(), {
      flows: flowOf(lines, nodes),
      settings: { adminAuth: { type: 'credentials', users, tokens: TOKENS, default: { permissions: 'read' } } },
    });
  });
  after(() => red.stop());

  async function call(token, method, path, body) {
    const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(`${red.url}/plantroom/${path}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    return response.ok ? response.json() : response.status;
  }
  const perform = (body, line = 'line') => call('admin', 'POST', `lines/${line}/perform`, body);

  it('let an anonymous or read-only user look, but never transmit', async () => {
    for (const token of [undefined, 'reader']) {
      assert.equal((await call(token, 'GET', 'lines/line')).state, 'open');
      assert.ok(Array.isArray((await call(token, 'GET', 'ports')).ports));
      for (const [method, path, body] of [
        ['POST', 'perform', READ],
        ['POST', 'scan', {}],
        ['DELETE', 'scan'],
      ])
        assert.equal(await call(token, method, `lines/line/${path}`, body), 401);
    }
    assert.deepEqual(red.received('trace'), []);
    assert.ok((await perform(READ)).result.time);
    await red.waitFor(() => red.received('trace').length > 0);
  });

  it('act only on a deployed line', async () => {
    for (const id of ['nothing', 'careful']) assert.equal((await perform(READ, id)).error.code, 'INVALID_CONFIG');
  });

  it("obey readOnly, and only a deployed node's allowDangerous", async () => {
    assert.equal((await perform(restore({ loop2: { gain: 3 } }), 'locked')).error.code, 'NOT_ALLOWED');
    const risky = { ...restore({ loop1: { period: 31 } }), settings: { address: 4168, allowDangerous: true } };
    assert.equal((await perform({ ...risky, node: 'careful' })).error.code, 'NOT_ALLOWED');
    assert.equal((await perform({ ...risky, node: 'bold', settings: { address: 1 } })).error.code, 'NOT_ALLOWED');
    assert.equal((await perform({ ...risky, node: 'bold' })).result.changes.length, 1);
    assert.equal(
      (await perform({ ...READ, node: 'bold', operation: 'move-valve', args: { loop: 1, seconds: 1 } })).error.code,
      'NOT_ALLOWED',
    );
  });
});
