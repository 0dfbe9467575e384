const { cleanUp } = require('./processes');

exports.mochaHooks = { afterAll: cleanUp };
