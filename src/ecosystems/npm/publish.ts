import { join, resolve } from 'node:path';
import gt from 'semver/functions/gt.js';
import type { ReleaseError } from '../../core/errors.js';
import type { Folder } from '../../core/formats/format.js';
import { parseJson, stringsAt } from '../../core/text/json.js';
import { attempt, toArray } from '../../core/text/values.js';
import {
  commandFailed,
  publishFailed,
  type Artifact,
  type ArtifactSource,
  type Ran,
  type Registry,
  type Tools,
} from '../registry.js';
import { distTagFor } from './dist-tag.js';
import { NPMRC, PACKAGE_JSON } from './files.js';
import { managerOf, type NodeManager } from './members.js';
import { isShared, rangesIn } from './ranges.js';
import { isYarnMirror, registryFlags, type Manifest } from './registry-address.js';

export interface NpmTarget {
  tag?: string;
  access?: 'public' | 'restricted';
  stage?: boolean;
}

const TARBALL = 'package.tgz';
/** These replace `workspace:` and `catalog:` as they pack. npm and Yarn 1 don't. */
const PACKERS: Partial<Record<NodeManager, (folder: string) => string[]>> = {
  pnpm: (folder) => ['pack', '--pack-destination', folder],
  yarn: (folder) => ['pack', '--out', join(folder, TARBALL)],
  bun: (folder) => ['pm', 'pack', '--destination', folder],
};
const IS_THERE = /cannot publish over|previously (?:published|staged)|already present|EPUBLISHCONFLICT/i;
/** A registry may answer an upload without a login with 404. */
const NO_LOGIN = /E40[134]|ENEEDAUTH|EOTP/;
const SCRIPT_FAILED = /(?:error|ERR!)\S* command failed/;

/** The project's own manager packs, and npm publishes: logins, OIDC and provenance are its business. */
export const npmRegistry: Registry<NpmTarget> = {
  target: 'npm',
  options: { tag: 'word', access: ['public', 'restricted'], stage: 'flag' },
  loginFiles: [NPMRC, '.yarnrc', '.yarnrc.yml'],
  artifactsOf(source, options, tools) {
    const manifest = tools.folder(source.folder).read(PACKAGE_JSON, parseJson) as Manifest | undefined;
    const isPackage =
      manifest?.name !== undefined && (manifest.private === true || manifest.version !== undefined);
    return Promise.resolve(isPackage ? [npmArtifact(manifest, source, options, tools)] : []);
  },
};

function npmArtifact(manifest: Manifest, source: ArtifactSource, options: NpmTarget, tools: Tools): Artifact {
  const { name, scripts, publishConfig } = manifest;
  const { folder } = source;
  const folders = tools.foldersAbove(folder);
  const manager = folders.map(managerOf).find(Boolean) ?? 'npm';
  const packer = PACKERS[manager] ? manager : 'npm';
  const readManifest = (): string => tools.folder(folder).read(PACKAGE_JSON, (text) => text) ?? '{}';
  // A script may put real ranges in, so only the tarball can tell.
  const hasPackScript = Boolean(scripts?.prepack ?? scripts?.prepublishOnly);
  const sendsTarball =
    packer !== 'npm' || (hasPackScript && unpublishableRange(readManifest()) !== undefined);
  // In a member's folder, npm would otherwise act on the workspace, and pass over the .npmrc that is there.
  const flags = [
    ...registryFlags(manifest, manager, folders, tools),
    ...(sendsTarball ? ['--workspaces=false'] : []),
  ];
  const npmFolder = sendsTarball ? folderOfNpmrc(folder, folders) : folder;
  const env = npmEnvironment(manager, folders, tools);
  // npm drops build metadata.
  const version = source.version.replace(/\+.*/, '');
  let tarball: string | undefined;

  const run = (program: string, args: readonly string[], cwd: string, shown = false): Promise<Ran> =>
    tools.run(program, args, program === 'npm' ? { cwd, shown, env } : { cwd });

  /** A missing version, a missing package and no access all read as nothing. */
  async function view(spec: string, field: string): Promise<string[]> {
    const ran = await run(
      'npm',
      ['view', '--json', '--prefer-online', ...flags, '--', spec, field],
      npmFolder,
    );
    if (!ran.ok && !/\bE404\b/.test(ran.output)) throw commandFailed('npm view', ran);
    return ran.ok ? [attempt(() => JSON.parse(ran.stdout) as unknown)].flat(2).map(String) : [];
  }

  /** npm runs no scripts for a tarball. Returns the error of one that fails. */
  async function runScript(script: string): Promise<ReleaseError | undefined> {
    if (!scripts?.[script]) return undefined;
    const ran = await run(packer, ['run', script], folder);
    return ran.ok ? undefined : commandFailed(`${packer} run ${script}`, ran);
  }

  async function distTag(): Promise<string> {
    const configured = publishConfig?.tag;
    const chosen =
      options.tag ?? (typeof configured === 'string' && configured !== 'latest' ? configured : undefined);
    const byTags = distTagFor(version, source.isHighest);
    if (chosen ?? byTags !== 'latest') return chosen ?? byTags;
    const isHigher = (other: string): boolean => /^\d+\.\d+\.\d+$/.test(other) && gt(other, version, true);
    return distTagFor(version, !(await view(name, 'versions')).some(isHigher));
  }

  const isThere = async (): Promise<boolean> =>
    (await view(`${name}@${version}`, 'version')).includes(version);

  return {
    name,
    folder,
    isPrivate: manifest.private === true,
    isThere,

    check() {
      if (!sendsTarball) requireRealRanges(name, readManifest(), packer);
      for (const program of new Set(['npm', packer])) tools.require(program, folder);
    },

    async contents() {
      const ran = await run('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], folder);
      if (!ran.ok) throw commandFailed('npm pack', ran);
      return Array.from(
        ran.stdout.matchAll(/"path": (".*")/g),
        ([, path = '']) => JSON.parse(path) as string,
      );
    },

    async pack() {
      if (!sendsTarball) return requireVersion(name, readManifest(), version);
      const scratch = tools.scratchFolder();
      const failure = await runScript('prepublishOnly');
      if (failure) throw failure;
      const args = PACKERS[manager]?.(scratch) ?? ['pack', '--pack-destination', scratch];
      const packing = await run(packer, args, folder);
      if (!packing.ok) throw commandFailed(`${packer} pack`, packing);
      tarball = join(scratch, tools.folder(scratch).glob(['*.tgz'])[0] ?? TARBALL);
      const packed = (await tools.readPacked(tarball, PACKAGE_JSON)) ?? '{}';
      requireVersion(name, packed, version);
      requireRealRanges(name, packed, packer);
    },

    async send() {
      const { access, stage } = options;
      const tag = await distTag();
      // Any --tag turns off npm's own guards for `latest`.
      const tagFlag = tag === 'latest' && !options.tag ? [] : [`--tag=${tag}`];
      const accessFlag = access ? [`--access=${access}`] : [];
      const command = stage ? ['stage', 'publish'] : ['publish'];
      const args = [...command, ...toArray(tarball), ...tagFlag, ...accessFlag, ...flags];
      const ran = await run('npm', args, npmFolder, true);
      if (ran.ok) {
        // Yarn 2 and later have no such script.
        const failure = tarball && manager !== 'yarn' && (await runScript('postpublish'));
        return { status: stage ? 'staged' : 'done', ...(failure && { trouble: failure.message }) };
      }
      if (IS_THERE.test(ran.output) && !SCRIPT_FAILED.test(ran.output))
        return { status: stage && /staged/i.test(ran.output) ? 'staged' : 'already' };
      const hint = NO_LOGIN.test(ran.output) ? "Check npm's login for that registry." : undefined;
      const failure = commandFailed(`npm ${command.join(' ')}`, ran, hint);
      // The answer may have been lost, or a postpublish script have failed.
      if (await isThere().catch(() => false)) return { status: 'done', trouble: failure.message };
      throw failure;
    },
  };
}

function npmEnvironment(manager: NodeManager, folders: readonly Folder[], { env }: Tools): Tools['env'] {
  const hasDevEngines = (text: string): boolean =>
    stringsAt(text, ([key]) => key === 'devEngines').length > 0;
  // npm does nothing at all in a project whose `devEngines` ask for another manager, unless it is forced.
  const needsForce = manager !== 'npm' && folders.some((folder) => folder.read(PACKAGE_JSON, hasDevEngines));
  // What `npm run release` was told must not change what its own npm does.
  const told = { npm_config_json: undefined, npm_config_loglevel: undefined, npm_config_dry_run: undefined };
  const mirror = isYarnMirror(env.npm_config_registry) && { npm_config_registry: undefined };
  return { ...told, ...mirror, ...(needsForce && { npm_config_force: 'true' }) };
}

function requireRealRanges(name: string, manifest: string, packer: NodeManager): void {
  const range = unpublishableRange(manifest);
  if (!range) return;
  throw publishFailed(
    `${name} would be published with ${range}, which nobody can install.`,
    packer === 'npm'
      ? 'Write a plain range, or use pnpm, Yarn 2 or later, or Bun, which replace it as they pack.'
      : `Write a plain range there: ${packer} left this one in as it packed.`,
  );
}

function requireVersion(name: string, manifest: string, wanted: string): void {
  const [version] = stringsAt(manifest, (path) => path.length === 1 && path[0] === 'version');
  if (version?.replace(/^v|\+.*/g, '') === wanted) return;
  throw publishFailed(
    `${name} would be published as ${version}, and not as ${wanted}.`,
    'Let the release bump its package.json, or publish it with a command of your own under `targets`.',
  );
}

/** npm reads one .npmrc of a project, and knows the root of its own workspaces only: it has to run beside the one that counts. */
function folderOfNpmrc(path: string, folders: readonly Folder[]): string {
  const steps = folders.findIndex((folder) => folder.read(NPMRC, (text) => /registry|_auth/.test(text)));
  return resolve(path, '../'.repeat(Math.max(steps, 0)));
}

function unpublishableRange(manifest: string): string | undefined {
  const found = rangesIn(manifest, PACKAGE_JSON).find(
    (range) =>
      !isShared(range) &&
      range.section !== 'devDependencies' &&
      /^(?:workspace|catalog):/.test(String(range.scalar.value)),
  );
  return found && `"${found.key}": "${found.scalar.value}"`;
}
