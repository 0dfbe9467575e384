const assert = require('node:assert/strict');

/** Fails unless a result is plain JSON that its operation declares, key by key. */
function assertDeclared(fields, result, path = 'result') {
  for (const [name, value] of Object.entries(result)) {
    assert.ok(Object.hasOwn(fields, name), `${path}.${name} is not declared`);
    assertKind(fields[name], value, `${path}.${name}`);
  }
}

function assertKind(field, value, path) {
  assert.notEqual(value, undefined, path);
  if (value === null || field.kind === 'document') return;
  if (field.kind === 'group') return assertDeclared(field.fields, value, path);
  if (field.kind === 'list') return value.forEach((item, index) => assertKind(field.item, item, `${path}.${index}`));
  const fits = {
    number: () => Number.isFinite(value),
    boolean: () => typeof value === 'boolean',
    choice: () =>
      typeof value === 'number' ||
      /^unknown-\d+$/.test(value) ||
      field.options.some((option) => option.value === value),
    text: () => typeof value === 'string' || typeof value === 'number',
    bytes: () => Array.isArray(value) && value.every(Number.isInteger),
    time: () => /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{3})?[+-]\d\d:\d\d$/.test(value),
  };
  assert.ok(fits[field.kind](), `${path} is no ${field.kind}: ${JSON.stringify(value)}`);
}

/** Like deepEqual, but objects may have more keys than expected. */
function assertIncludes(actual, expected) {
  const trim = (value, like) => {
    if (typeof value !== 'object' || value === null || typeof like !== 'object' || like === null) return value;
    if (Array.isArray(like)) return Array.isArray(value) ? value.map((item, index) => trim(item, like[index])) : value;
    return Object.fromEntries(Object.keys(like).map((key) => [key, trim(value[key], like[key])]));
  };
  assert.deepEqual(trim(actual, expected), expected);
}

module.exports = { assertDeclared, assertIncludes };
