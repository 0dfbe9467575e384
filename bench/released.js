// The last release, built from this repository's history, to be measured beside the present code.
const fs = require('node:fs');
const path = require('node:path');
const { install, ROOT } = require('../test/system/support/installs');
const { run, scratch } = require('../test/system/support/processes');

const RELEASED = 'a4b4dc3';

async function build() {
  const folder = scratch();
  const archive = path.join(folder, 'source.tar');
  await run('git', ['archive', '--output', archive, RELEASED], { cwd: ROOT });
  await run('tar', ['-xf', archive], { cwd: folder });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'));
  await run('npm', ['run', 'build'], { cwd: folder });
  return folder;
}

/** Like `install`, with the package in this folder in the place of ours. */
async function installFolder(folder) {
  const modules = path.join(scratch(), 'node_modules');
  const link = path.join(modules, require(path.join(folder, 'package.json')).name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(folder, link);
  return { ...(await install()), modules };
}

const installReleased = async () => installFolder(await build());

module.exports = { installFolder, installReleased, RELEASED };
