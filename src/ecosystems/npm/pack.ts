import { join } from 'node:path';
import { parseJson, stringsAt } from '../../core/text/json.js';
import { someOf } from '../../core/text/words.js';
import { warning } from '../../core/warnings.js';
import { commandFailed, publishFailed, type Ran } from '../registry.js';
import { missingEntryFiles } from './entry-files.js';
import { PACKAGE_JSON } from './files.js';
import type { NodeManager } from './members.js';
import type { Manifest, NodePackage } from './package.js';
import { isShared, rangesIn } from './ranges.js';
import { npmFolderOf } from './registry-address.js';

const TARBALL = 'package.tgz';
const PACK_ARGUMENTS: Record<NodePackage['packer'], (folder: string) => string[]> = {
  npm: (folder) => ['pack', '--pack-destination', folder],
  pnpm: (folder) => ['pack', '--pack-destination', folder],
  yarn: (folder) => ['pack', '--out', join(folder, TARBALL)],
  bun: (folder) => ['pm', 'pack', '--destination', folder],
};
const AFTER = ['publish', 'postpublish'];
/** The scripts that each manager's own `publish` runs: before it packs, as it starts to pack, and after the upload. */
const SCRIPTS: Record<NodeManager, Record<'before' | 'packing' | 'after', string[]>> = {
  npm: { before: ['prepublishOnly'], packing: ['prepack', 'prepare'], after: AFTER },
  pnpm: { before: ['prepublishOnly', 'prepublish'], packing: ['prepack', 'prepare'], after: AFTER },
  yarn: { before: ['prepublish'], packing: ['prepack'], after: [] },
  'yarn-1': { before: ['prepublish', 'prepare', 'prepublishOnly'], packing: ['prepack'], after: AFTER },
  bun: { before: ['prepublishOnly'], packing: ['prepack', 'prepare'], after: AFTER },
};
const IN_WORKTREE =
  'The tag is packed in a temporary worktree, where nothing is installed or built. Let `scripts.prepublish` in the config do that, as in "npm ci && npm run build".';

/**
 * Packs a package as its manager's own `publish` would, and checks the result. npm runs no scripts for a tarball, so this does.
 * It resolves to the tarball's path, and the name that the package has in it.
 */
export async function packTarball(pkg: NodePackage): Promise<{ tarball: string; name: string }> {
  const { manager, packer, directory, tools } = pkg;
  const { before, packing } = SCRIPTS[manager];
  const scratch = tools.scratchFolder();
  const runsOwnScripts = packer === manager && (packer !== 'npm' || !directory);
  await runScripts(pkg, runsOwnScripts ? before : [...before, ...packing]);
  const more = runsOwnScripts ? [] : ['--ignore-scripts', directory ?? '.'];
  const ran = await run(pkg, packer, [...PACK_ARGUMENTS[packer](scratch), ...more]);
  if (!ran.ok) throw commandFailed(`${packer} pack`, ran, buildHint(pkg));
  if (!runsOwnScripts) await runScripts(pkg, ['postpack']);
  const tarball = join(scratch, tools.folder(scratch).glob(['*.tgz'])[0] ?? TARBALL);
  const files = await tools.readPacked(tarball);
  const text = new TextDecoder().decode(files.get(PACKAGE_JSON)) || '{}';
  const packed = parseJson(text) as Manifest;
  requireVersion(pkg, text);
  requireRealRanges(pkg, text);
  checkEntryFiles(pkg, packed, [...files.keys()]);
  return { tarball, name: packed.name };
}

export function afterUpload(pkg: NodePackage): Promise<void> {
  return runScripts(pkg, SCRIPTS[pkg.manager].after);
}

/** Refuses a range that npm would leave in. Where a script may put real ones in, only the tarball can tell. */
export function checkRanges(pkg: NodePackage, text: string): void {
  const { before, packing } = SCRIPTS[pkg.manager];
  const mayChange = [...before, ...packing].some((script) => pkg.manifest.scripts?.[script]);
  if (pkg.packer === 'npm' && !pkg.directory && !mayChange) requireRealRanges(pkg, text);
}

export function checkEntryFiles(pkg: NodePackage, packed: Manifest, files: readonly string[]): void {
  const missing = missingEntryFiles(packed, files);
  if (missing.length === 0) return;
  const message = `The package of ${packed.name} lacks ${someOf(missing)}, which its package.json names.`;
  if (pkg.isWorktree) throw publishFailed(message, IN_WORKTREE);
  const advice = 'Build it before publishing, as in `scripts.prepublish`, and check `files`.';
  pkg.tools.warn(warning('INCOMPLETE_PACKAGE', `${message} ${advice}`));
}

export function requireVersion(pkg: NodePackage, text: string): void {
  const [written] = stringsAt(text, (path) => path.length === 1 && path[0] === 'version');
  const [version, wanted] = [written, pkg.version].map((each) => each?.replace(/^v|\+.*/g, ''));
  if (version === wanted) return;
  throw publishFailed(
    `${pkg.manifest.name} would be published as ${version}, and not as ${wanted}.`,
    buildHint(pkg) ??
      'Let the release bump its package.json, or publish it with a command of your own under `targets`.',
  );
}

function requireRealRanges({ manifest, packer, directory }: NodePackage, text: string): void {
  const range = unpublishableRange(text);
  if (!range) return;
  throw publishFailed(
    `${manifest.name} would be published with ${range}, which nobody can install.`,
    packer === 'npm' && !directory
      ? 'Write a plain range, or use pnpm, Yarn 2 or later, or Bun, which replace it as they pack.'
      : `Write a plain range there: ${packer} left this one in as it packed.`,
  );
}

function buildHint({ isWorktree, directory }: NodePackage): string | undefined {
  if (isWorktree) return IN_WORKTREE;
  return directory && 'Build publishConfig.directory with its package.json, as in `scripts.prepublish`.';
}

async function runScripts(pkg: NodePackage, names: readonly string[]): Promise<void> {
  const scripts = names.filter((name) => pkg.manifest.scripts?.[name]);
  if (scripts.length === 0 || (await ignoresScripts(pkg))) return;
  for (const script of scripts) {
    // A plain `run publish` would run `prepublish` and `postpublish` too.
    const flags = script === 'publish' ? ['--ignore-scripts'] : [];
    const program = script === 'publish' || pkg.manager === 'yarn-1' ? 'npm' : pkg.manager;
    const ran = await run(pkg, program, ['run', ...flags, script]);
    if (!ran.ok)
      throw commandFailed(`${program} run ${script}`, ran, pkg.isWorktree ? IN_WORKTREE : undefined);
  }
}

/** `run` doesn't heed `ignore-scripts`, as `publish` does. Yarn 2 and later read no .npmrc. */
async function ignoresScripts(pkg: NodePackage): Promise<boolean> {
  if (pkg.manager === 'yarn') return false;
  const ran = await run(
    pkg,
    'npm',
    ['config', 'get', 'ignore-scripts', '--workspaces=false'],
    npmFolderOf(pkg),
  );
  return ran.stdout.trim() === 'true';
}

function run(pkg: NodePackage, program: string, args: readonly string[], cwd = pkg.folder): Promise<Ran> {
  return pkg.tools.run(program, args, { cwd, ...(program === 'npm' && { env: pkg.npmEnv }) });
}

export function unpublishableRange(manifest: string): string | undefined {
  const found = rangesIn(manifest, PACKAGE_JSON).find(
    (range) =>
      !isShared(range) &&
      range.section !== 'devDependencies' &&
      /^(?:workspace|catalog):/.test(String(range.scalar.value)),
  );
  return found && `"${found.key}": "${found.scalar.value}"`;
}
