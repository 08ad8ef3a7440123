// npm's `prepare`: builds the package, and makes `npm install --global GIT_URL` work.
//
// npm clones a git dependency, runs an inner `npm install` in the clone to get its dev dependencies, runs `prepare`,
// and packs the result. The inner install inherits `global`, which turns it into `npm install --global .`: it installs
// no dependencies, sets aside the folder that the outer install is filling, and links to the clone in its place.
// The outer install would then unpack through that link, into a clone that is about to be deleted.
// The inner install runs `prepare` too, which is the chance to put both things right.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

const { env } = process;
const { name, dependencies, optionalDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

/** The inner install's link to this clone, if any. One from `npm link` or `npm install --global .` is meant to stay. */
function strayLink() {
  const isInner = Boolean(env._PACOTE_NO_PREPARE_);
  const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
  if (!isInner || !isGlobal || !env.npm_config_global_prefix) return undefined;
  const lib = process.platform === 'win32' ? '' : 'lib';
  const path = join(env.npm_config_global_prefix, lib, 'node_modules', name);
  return fs.existsSync(path) && fs.realpathSync(path) === fs.realpathSync('.') ? path : undefined;
}

/** Replaces the link with the outer install's folder, which waits as `.NAME-HASH` and holds the dependencies. */
function restoreFolder(link) {
  const parent = dirname(link);
  const pattern = new RegExp(`^\\.${name}-[a-zA-Z0-9]{8}$`);
  const setAside = fs.readdirSync(parent).find((entry) => pattern.test(entry));
  fs.unlinkSync(link);
  if (setAside) fs.renameSync(join(parent, setAside), link);
  else fs.mkdirSync(link);
}

function npm(args, cwd) {
  // On Windows, npm is a batch file, which needs a shell.
  const { status, error } = spawnSync(`npm ${args}`, { cwd, shell: true, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function installLocally(cwd, flags) {
  npm(
    `install --global=false --location=project --ignore-scripts --no-save --no-audit --no-fund ${flags}`,
    cwd,
  );
}

/** The outer install drops, with only a warning, the files that it unpacks while its folder is set aside. */
function replaceDependencies(installed) {
  const staging = fs.mkdtempSync(join(installed, '.staging-'));
  fs.writeFileSync(join(staging, 'package.json'), JSON.stringify({ dependencies, optionalDependencies }));
  installLocally(staging, '--prefer-offline');
  const [fresh, current] = [staging, installed].map((folder) => join(folder, 'node_modules'));
  if (fs.existsSync(fresh)) {
    if (fs.existsSync(current)) fs.renameSync(current, join(staging, 'damaged'));
    fs.renameSync(fresh, current);
  }
  fs.rmSync(staging, { recursive: true, force: true });
}

const link = strayLink();
if (link) {
  // This comes first, because the outer install may still be unpacking dependencies.
  restoreFolder(link);
  // The build is left to the outer install's `prepare`.
  installLocally('.', '--include=dev');
  replaceDependencies(link);
} else {
  npm('run build');
}
