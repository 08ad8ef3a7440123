import { join, resolve } from 'node:path';
import gt from 'semver/functions/gt.js';
import { ReleaseError } from '../../core/errors.js';
import type { Folder } from '../../core/formats/format.js';
import { parseJson, stringsAt } from '../../core/text/json.js';
import { attempt, toArray } from '../../core/text/values.js';
import {
  commandFailed,
  type Artifact,
  type ArtifactSource,
  type Ran,
  type Registry,
  type Sent,
  type Tools,
} from '../registry.js';
import { distTagFor } from './dist-tag.js';
import { managerOf, type NodeManager } from './members.js';
import { isShared, rangesIn } from './ranges.js';
import { isYarnMirror, registryFlags } from './registry-address.js';

export interface NpmTarget {
  tag?: string;
  access?: 'public' | 'restricted';
  stage?: boolean;
}

interface Manifest {
  name: string;
  private?: boolean;
  scripts?: Record<string, string>;
  publishConfig?: Record<string, unknown>;
}

const TARBALL = 'package.tgz';
/** These replace `workspace:` and `catalog:` as they pack. npm and Yarn 1 don't. */
const PACKERS: Partial<Record<NodeManager, (folder: string) => string[]>> = {
  pnpm: (folder) => ['pack', '--pack-destination', folder],
  yarn: (folder) => ['pack', '--out', join(folder, TARBALL)],
  bun: (folder) => ['pm', 'pack', '--destination', folder],
};
const IS_THERE = /cannot publish over|previously (?:published|staged)|already present|EPUBLISHCONFLICT/i;
const SCRIPT_FAILED = /(?:error|ERR!)\S* command failed/;

/** The project's own manager packs, and npm publishes: logins, OIDC and provenance are its business. */
export const npmRegistry: Registry<NpmTarget> = {
  target: 'npm',
  options: { tag: 'word', access: ['public', 'restricted'], stage: 'flag' },
  loginFiles: ['.npmrc', '.yarnrc', '.yarnrc.yml'],
  artifactsOf(source, options, tools) {
    const manifest = tools.folder(source.folder).read('package.json', parseJson) as
      Partial<Manifest & { version: string }> | undefined;
    const isPackage =
      manifest?.name !== undefined && (manifest.private === true || manifest.version !== undefined);
    return Promise.resolve(isPackage ? [new NpmArtifact(manifest as Manifest, source, options, tools)] : []);
  },
};

class NpmArtifact implements Artifact {
  readonly name: string;
  readonly folder: string;
  readonly isPrivate: boolean;
  readonly #manifest: Manifest;
  readonly #source: ArtifactSource;
  readonly #options: NpmTarget;
  readonly #tools: Tools;
  readonly #manager: NodeManager;
  /** Which registry and project npm is to use. */
  readonly #placeFlags: string[];
  /** The folder that npm runs in. */
  readonly #home: string;
  /** npm does nothing at all in a project whose `devEngines` ask for another manager, unless it is forced. */
  readonly #needsForce: boolean;
  /** npm drops build metadata. */
  readonly #version: string;
  #tarball: string | undefined;

  constructor(manifest: Manifest, source: ArtifactSource, options: NpmTarget, tools: Tools) {
    const folders = tools.foldersAbove(source.folder);
    this.name = manifest.name;
    this.folder = source.folder;
    this.isPrivate = manifest.private === true;
    this.#manifest = manifest;
    this.#source = source;
    this.#options = options;
    this.#tools = tools;
    this.#manager = folders.map(managerOf).find(Boolean) ?? 'npm';
    const sendsTarball = Boolean(PACKERS[this.#manager]) || this.#rewritesItself();
    // In a member's folder, npm would otherwise act on the workspace, and pass over the .npmrc that is there.
    this.#placeFlags = [
      ...registryFlags(manifest, this.#manager, folders, tools),
      ...(sendsTarball ? ['--workspaces=false'] : []),
    ];
    this.#home = sendsTarball ? folderOfNpmrc(source.folder, folders) : source.folder;
    this.#needsForce = this.#manager !== 'npm' && folders.some(hasDevEngines);
    this.#version = source.version.replace(/\+.*/, '');
  }

  async isThere(): Promise<boolean> {
    return (await this.#view(`${this.name}@${this.#version}`, 'version')).includes(this.#version);
  }

  check(): void {
    if (!PACKERS[this.#manager] && !this.#rewritesItself()) this.#requireRealRanges(this.#readManifest());
    for (const program of PACKERS[this.#manager] ? ['npm', this.#manager] : ['npm'])
      this.#tools.require(program, this.folder);
  }

  async contents(): Promise<string[]> {
    const ran = await this.#npm(['pack', '--dry-run', '--json', '--ignore-scripts'], this.folder);
    if (!ran.ok) throw commandFailed('npm pack', ran);
    return Array.from(ran.stdout.matchAll(/"path": (".*")/g), ([, path = '']) => JSON.parse(path) as string);
  }

  async pack(): Promise<void> {
    const packer = PACKERS[this.#manager];
    if (!packer && !this.#rewritesItself()) return this.#requireVersion(this.#readManifest());
    const folder = this.#tools.scratchFolder();
    const failure = await this.#script('prepublishOnly');
    if (failure) throw failure;
    const packing = await this.#packer(packer?.(folder) ?? ['pack', '--pack-destination', folder]);
    if (!packing.ok) throw commandFailed(`${this.#packerName} pack`, packing);
    this.#tarball = join(folder, this.#tools.folder(folder).glob(['*.tgz'])[0] ?? TARBALL);
    const packed = (await this.#tools.readPacked(this.#tarball, 'package.json')) ?? '{}';
    this.#requireVersion(packed);
    this.#requireRealRanges(packed);
  }

  async send(): Promise<Sent> {
    const { access, stage } = this.#options;
    const tag = await this.#distTag();
    // Any --tag turns off npm's own guards for `latest`.
    const flags = [
      ...(tag === 'latest' && !this.#options.tag ? [] : [`--tag=${tag}`]),
      ...(access ? [`--access=${access}`] : []),
    ];
    const command = stage ? ['stage', 'publish'] : ['publish'];
    const ran = await this.#npm(
      [...command, ...toArray(this.#tarball), ...flags, ...this.#placeFlags],
      this.#home,
      true,
    );
    if (ran.ok) {
      // Yarn 2 and later have no such script.
      const failure = this.#tarball && this.#manager !== 'yarn' && (await this.#script('postpublish'));
      return { status: stage ? 'staged' : 'done', ...(failure && { trouble: failure.message }) };
    }
    if (IS_THERE.test(ran.output) && !SCRIPT_FAILED.test(ran.output))
      return { status: stage && /staged/i.test(ran.output) ? 'staged' : 'already' };
    const failure = commandFailed(
      `npm ${command.join(' ')}`,
      ran,
      // A registry may answer an upload without a login with 404.
      /E40[134]|ENEEDAUTH|EOTP/.test(ran.output) ? "Check npm's login for that registry." : undefined,
    );
    // The answer may have been lost, or a postpublish script have failed.
    if (await this.isThere().catch(() => false)) return { status: 'done', trouble: failure.message };
    throw failure;
  }

  async #distTag(): Promise<string> {
    const configured = this.#manifest.publishConfig?.tag;
    const chosen =
      this.#options.tag ??
      (typeof configured === 'string' && configured !== 'latest' ? configured : undefined);
    const byTags = distTagFor(this.#version, this.#source.isHighest);
    if (chosen ?? byTags !== 'latest') return chosen ?? byTags;
    const isHigher = (other: string): boolean =>
      /^\d+\.\d+\.\d+$/.test(other) && gt(other, this.#version, true);
    return distTagFor(this.#version, !(await this.#view(this.name, 'versions')).some(isHigher));
  }

  /** A missing version, a missing package and no access all read as nothing. */
  async #view(spec: string, field: string): Promise<string[]> {
    const ran = await this.#npm(
      ['view', '--json', '--prefer-online', ...this.#placeFlags, '--', spec, field],
      this.#home,
    );
    if (!ran.ok && !/\bE404\b/.test(ran.output)) throw commandFailed('npm view', ran);
    return ran.ok ? [attempt(() => JSON.parse(ran.stdout) as unknown)].flat(2).map(String) : [];
  }

  /** npm runs no scripts for a tarball. Returns the error of one that fails. */
  async #script(name: string): Promise<ReleaseError | undefined> {
    if (!this.#manifest.scripts?.[name]) return undefined;
    const ran = await this.#packer(['run', name]);
    return ran.ok ? undefined : commandFailed(`${this.#packerName} run ${name}`, ran);
  }

  get #packerName(): string {
    return PACKERS[this.#manager] ? this.#manager : 'npm';
  }

  #packer(args: readonly string[]): Promise<Ran> {
    return PACKERS[this.#manager]
      ? this.#tools.run(this.#manager, args, { cwd: this.folder })
      : this.#npm(args, this.folder);
  }

  #npm(args: readonly string[], cwd: string, shown = false): Promise<Ran> {
    // What `npm run release` was told must not change what its own npm does.
    const env = { npm_config_json: undefined, npm_config_loglevel: undefined, npm_config_dry_run: undefined };
    const mirror = isYarnMirror(this.#tools.env.npm_config_registry) && { npm_config_registry: undefined };
    const force = this.#needsForce && { npm_config_force: 'true' };
    return this.#tools.run('npm', args, { cwd, shown, env: { ...env, ...mirror, ...force } });
  }

  #readManifest(): string {
    return this.#tools.folder(this.folder).read('package.json', (text) => text) ?? '{}';
  }

  /** A script may put real ranges in, so only the tarball can tell. */
  #rewritesItself(): boolean {
    const { prepack, prepublishOnly } = this.#manifest.scripts ?? {};
    return Boolean(prepack ?? prepublishOnly) && unpublishableRange(this.#readManifest()) !== undefined;
  }

  #requireRealRanges(manifest: string): void {
    const range = unpublishableRange(manifest);
    if (range)
      throw new ReleaseError(
        'PUBLISH_FAILED',
        `${this.name} would be published with ${range}, which nobody can install.`,
        {
          hint: PACKERS[this.#manager]
            ? `Write a plain range there: ${this.#manager} left this one in as it packed.`
            : 'Write a plain range, or use pnpm, Yarn 2 or later, or Bun, which replace it as they pack.',
        },
      );
  }

  #requireVersion(manifest: string): void {
    const [version] = stringsAt(manifest, (path) => path.length === 1 && path[0] === 'version');
    if (version?.replace(/^v|\+.*/g, '') !== this.#version)
      throw new ReleaseError(
        'PUBLISH_FAILED',
        `${this.name} would be published as ${version}, and not as ${this.#version}.`,
        {
          hint: 'Let the release bump its package.json, or publish it with a command of your own under `targets`.',
        },
      );
  }
}

/** npm reads one .npmrc of a project, and knows the root of its own workspaces only: it has to run beside the one that counts. */
function folderOfNpmrc(path: string, folders: readonly Folder[]): string {
  const steps = folders.findIndex((folder) => folder.read('.npmrc', (text) => /registry|_auth/.test(text)));
  return resolve(path, '../'.repeat(Math.max(steps, 0)));
}

function hasDevEngines(folder: Folder): boolean {
  return (
    folder.read('package.json', (text) => stringsAt(text, ([key]) => key === 'devEngines').length > 0) ??
    false
  );
}

function unpublishableRange(manifest: string): string | undefined {
  const found = rangesIn(manifest, 'package.json').find(
    (range) =>
      !isShared(range) &&
      range.section !== 'devDependencies' &&
      /^(?:workspace|catalog):/.test(String(range.scalar.value)),
  );
  return found && `"${found.key}": "${found.scalar.value}"`;
}
