import gt from 'semver/functions/gt.js';
import { messageOf } from '../../core/errors.js';
import type { Folder } from '../../core/formats/format.js';
import { parseJson } from '../../core/text/json.js';
import { shellWord } from '../../core/text/shell.js';
import { attempt, toArray } from '../../core/text/values.js';
import { commandFailed, type Artifact, type Ran, type Registry } from '../registry.js';
import { distTagFor, lineTagsFor } from './dist-tag.js';
import { NPMRC, PACKAGE_JSON, YARNRC_YML } from './files.js';
import {
  afterUpload,
  checkEntryFiles,
  checkRanges,
  packTarball,
  requireVersion,
  unpublishableRange,
} from './pack.js';
import { nodePackage, type Manifest, type NodePackage } from './package.js';
import { accessOf, npmFolderOf, registryFlags } from './registry-address.js';

export interface NpmTarget {
  tag?: string;
  access?: 'public' | 'restricted';
  stage?: boolean;
}

const IS_THERE = /cannot publish over|previously (?:published|staged)|already present|EPUBLISHCONFLICT/i;
/** A registry may answer an upload without a login with 404. */
const NO_LOGIN = /E40[134]|ENEEDAUTH|EOTP/;
const BAD_TAG = /\bE(?:400|422|INVALIDTAGNAME)\b|Tag name must not/;
const SCRIPT_FAILED = /(?:error|ERR!)\S* command failed/;

/** The project's own manager packs, and npm publishes: logins, OIDC and provenance are its business. */
export const npmRegistry: Registry<NpmTarget> = {
  target: 'npm',
  options: { tag: 'word', access: ['public', 'restricted'], stage: 'flag' },
  loginFiles: [NPMRC, '.yarnrc', YARNRC_YML],
  takesSnapshots: true,
  async artifactsOf(source, options, tools) {
    const manifest = tools.folder(source.folder).read(PACKAGE_JSON, parseJson) as Manifest | undefined;
    const isPackage =
      manifest?.name !== undefined && (manifest.private === true || manifest.version !== undefined);
    return isPackage ? [await npmArtifact(nodePackage(manifest, source, tools), options)] : [];
  },
};

async function npmArtifact(pkg: NodePackage, options: NpmTarget): Promise<Artifact> {
  const { manifest, folder, commit, tools } = pkg;
  const { publishConfig = {} } = manifest;
  const readManifest = (): string => tools.folder(folder).read(PACKAGE_JSON, (text) => text) ?? '{}';
  // Where npm would get it all right by itself, it is left to publish the folder.
  const sendsTarball =
    pkg.manager !== 'npm' ||
    pkg.isWorktree ||
    pkg.directory !== undefined ||
    unpublishableRange(readManifest()) !== undefined ||
    !npmFindsCommit(pkg.folders.at(-1), commit);
  const npmFolder = sendsTarball ? npmFolderOf(pkg) : folder;
  // npm drops build metadata.
  const version = pkg.version.replace(/\+.*/, '');
  let name = await publishedName(pkg);
  let tarball: string | undefined;

  // In a member's folder, npm would otherwise act on the workspace, and pass over the .npmrc that is there.
  const flags = (): string[] => [
    ...registryFlags(pkg, name),
    ...(sendsTarball ? ['--workspaces=false'] : []),
  ];
  const npm = (args: readonly string[], cwd: string, shown = false): Promise<Ran> =>
    tools.run('npm', args, { cwd, shown, env: pkg.npmEnv });

  /** A missing version, a missing package and no access all read as nothing. */
  async function view(spec: string, field: string): Promise<string[]> {
    const ran = await npm(['view', '--json', '--prefer-online', ...flags(), '--', spec, field], npmFolder);
    if (!ran.ok && !/\bE404\b/.test(ran.output)) throw commandFailed('npm view', ran);
    return ran.ok ? [attempt(() => JSON.parse(ran.stdout) as unknown)].flat(2).map(String) : [];
  }

  /** The first dist-tag that this version wouldn't move down. */
  async function distTag(): Promise<string> {
    const configured = publishConfig.tag;
    const chosen =
      options.tag ?? (typeof configured === 'string' && configured !== 'latest' ? configured : undefined);
    const wanted = chosen ?? distTagFor(version, true);
    const isOwnLatest = !chosen && wanted === 'latest';
    const tags = [...(isOwnLatest && !pkg.isHighest ? [] : [wanted]), ...lineTagsFor(version, wanted)];
    for (const tag of tags) {
      const rivals =
        tag === 'latest' && isOwnLatest
          ? (await view(name, 'versions')).filter((other) => !other.includes('-'))
          : await view(`${name}@${tag}`, 'version');
      if (!rivals.some((other) => attempt(() => gt(other, version, true)))) return tag;
    }
    return tags.at(-1) ?? wanted;
  }

  /** npm unpacks a tarball in its cache, and takes `gitHead` from the nearest .git above that. */
  function gitHeadFlags(): string[] {
    const cache = tarball && commit && tools.scratchFolder({ '.git/HEAD': commit });
    return cache ? [`--cache=${cache}`, '--logs-max=0', '--no-update-notifier'] : [];
  }

  async function contents(): Promise<string[]> {
    const ran = await npm(['pack', '--dry-run', '--json', '--ignore-scripts'], folder);
    if (!ran.ok) throw commandFailed('npm pack', ran);
    return Array.from(ran.stdout.matchAll(/"path": (".*")/g), ([, path = '']) => JSON.parse(path) as string);
  }

  /** Checks a folder that npm has packed as it published it. npm lists the files, but only the end of a long list is kept. */
  async function checkSentFolder({ output }: Ran): Promise<void> {
    const { main, bin, exports, scripts = {} } = manifest;
    if (!(main ?? bin ?? exports)) return;
    const list = /Tarball Contents([^]*)Tarball Details/.exec(output)?.[1] ?? '';
    const listed = Array.from(list.matchAll(/notice [\d.]+ ?[kMG]?B +(.*\S)/g), ([, path = '']) => path);
    if (listed.includes(PACKAGE_JSON)) return checkEntryFiles(pkg, manifest, listed);
    // A later script may have deleted the build.
    if (!(scripts.postpack ?? scripts.publish ?? scripts.postpublish))
      checkEntryFiles(pkg, manifest, await contents());
  }

  const isThere = async (): Promise<boolean> =>
    (await view(`${name}@${version}`, 'version')).includes(version);

  return {
    name,
    folder,
    isPrivate: manifest.private === true,
    isThere,
    contents,

    check() {
      checkRanges(pkg, readManifest());
      for (const program of new Set(['npm', pkg.packer])) tools.require(program, folder);
    },

    async pack() {
      if (sendsTarball) ({ tarball, name } = await packTarball(pkg));
      else requireVersion(pkg, readManifest());
    },

    async send() {
      const { stage } = options;
      const access = options.access ?? (!publishConfig.access && accessOf(pkg));
      const tag = pkg.snapshot ?? (await distTag());
      const command = stage ? ['stage', 'publish'] : ['publish'];
      const args = [...command, ...toArray(tarball)];
      // Any --tag turns off npm's own guards for `latest`.
      if (tag !== 'latest' || options.tag) args.push(`--tag=${tag}`);
      if (access === 'public' || access === 'restricted') args.push(`--access=${access}`);
      const ran = await npm([...args, ...flags(), ...gitHeadFlags()], npmFolder, true);
      if (ran.ok) {
        const trouble = await (tarball ? afterUpload(pkg) : checkSentFolder(ran)).catch(messageOf);
        return { status: stage ? 'staged' : 'done', ...(trouble && { trouble }) };
      }
      const isScriptFailure = SCRIPT_FAILED.test(ran.output);
      if (IS_THERE.test(ran.output) && !isScriptFailure)
        return { status: stage && /staged/i.test(ran.output) ? 'staged' : 'already' };
      const setting = pkg.snapshot ? '--snapshot NAME' : '`targets.npm.tag`';
      const aboutTag =
        tag !== 'latest' && !isScriptFailure && BAD_TAG.test(ran.output)
          ? `If the registry turns down the dist-tag ${tag}, choose another with ${setting}. Some take only letters.`
          : undefined;
      const hint = NO_LOGIN.test(ran.output) ? "Check npm's login for that registry." : aboutTag;
      const failure = commandFailed(`npm ${command.join(' ')}`, ran, hint);
      // The answer may have been lost, a postpublish script have failed, or only the dist-tag have been refused.
      if (!(await isThere().catch(() => false))) throw failure;
      const repair =
        aboutTag &&
        `\n${aboutTag} For this version, run \`npm dist-tag add ${shellWord(`${name}@${version}`)} TAG\`.`;
      return { status: 'done', trouble: failure.message + (repair ?? '') };
    },
  };
}

/** The name to ask the registry for. pnpm packs under `publishConfig.name` since 11.18. */
async function publishedName({ manifest, packer, folder, directory, tools }: NodePackage): Promise<string> {
  const renamed = manifest.publishConfig?.name;
  if (typeof renamed === 'string' && packer === 'pnpm' && !manifest.private) {
    const { stdout } = await tools.run('pnpm', ['--version'], { cwd: folder });
    if (!attempt(() => gt('11.18.0', stdout.trim()))) return renamed;
  }
  const built = directory && tools.folder(directory).read(PACKAGE_JSON, parseJson);
  return (built as Partial<Manifest> | undefined)?.name ?? manifest.name;
}

/** npm reads `gitHead` from the files in .git, which a linked worktree, a submodule and a reftable don't have. */
function npmFindsCommit(root: Folder | undefined, commit: string | undefined): boolean {
  const read = (file: string): string | undefined => root?.read(`.git/${file}`, (text) => text.trim());
  const ref = /^ref: (.*)/.exec(read('HEAD') ?? '')?.[1];
  const packed = (): string | undefined =>
    read('packed-refs')
      ?.split('\n')
      .find((line) => line.endsWith(` ${ref}`))
      ?.split(' ')[0];
  return !commit || commit === (ref ? (read(ref) ?? packed()) : read('HEAD'));
}
