// Loads the bundles of dist/ with the code that V8 compiled for them in an earlier run. Node 20 has no such cache of its own.
// It is kept beside the bundles, so only someone who could change those can change it.
const {
  accessSync,
  constants,
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  statSync,
  writeFileSync,
} = require('node:fs');
const { createRequire, enableCompileCache } = require('node:module');
const { basename, dirname, join } = require('node:path');
const { Script } = require('node:vm');

const DIST = join(__dirname, '../dist');
const CACHE = join(DIST, 'cache');
const WRAPPER = ['(function (module, exports, require, __filename, __dirname, requireBundle) {', '\n})'];
let buffer = Buffer.alloc(0);
const loaded = new Map();
const uncached = [];

// V8 compiles a function when it is first called, so each kind of run has a cache of its own.
const args = process.argv.slice(2);
const command = /^[a-z-]{1,12}$/.test(args[0] ?? '') && !args[0].startsWith('-') ? args[0] : 'release';
const kind = [
  command,
  ...['--dry-run', '--help', '-h', '--version'].filter((flag) => args.includes(flag)),
].join('');

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const mayCache =
  !process.env.NODE_DISABLE_COMPILE_CACHE && attempt(() => accessSync(DIST, constants.W_OK) ?? true);
if (!mayCache) enableCompileCache?.();

function requireBundle(name) {
  const path = join(DIST, name);
  if (!mayCache) return require(path);
  if (!loaded.has(path)) loaded.set(path, run(path));
  return loaded.get(path);
}

/** A file's bytes between two texts, good until the next call. Fresh memory costs more than the reading, so all share one buffer. */
function read(path, [before, after] = ['', '']) {
  const descriptor = openSync(path, 'r');
  try {
    const end = before.length + fstatSync(descriptor).size;
    if (buffer.length < end + after.length) buffer = Buffer.allocUnsafeSlow(2 * end);
    let filled = buffer.write(before);
    for (let count = 1; count > 0; filled += count)
      count = readSync(descriptor, buffer, filled, end - filled);
    return buffer.subarray(0, filled + buffer.write(after, filled));
  } finally {
    closeSync(descriptor);
  }
}

function run(path) {
  const cache = join(
    CACHE,
    [basename(path), kind, process.version, process.arch, Math.floor(statSync(path).mtimeMs)].join('-'),
  );
  const source = read(path, WRAPPER).toString('latin1');
  const cachedData = attempt(() => read(cache));
  const script = new Script(source, { filename: path, cachedData });
  if (!cachedData || script.cachedDataRejected) uncached.push({ script, cache });
  const module = { exports: {} };
  script.runInThisContext()(module, module.exports, createRequire(path), path, dirname(path), requireBundle);
  return module.exports;
}

/** A run is no worse for a cache that can't be written. */
function keepCompiledCode() {
  for (const { script, cache } of uncached) {
    attempt(() => {
      mkdirSync(CACHE, { recursive: true });
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    });
  }
}

module.exports = { requireBundle, keepCompiledCode };
