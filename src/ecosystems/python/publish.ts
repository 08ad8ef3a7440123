import { join } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import {
  commandFailed,
  publishFailed,
  type Artifact,
  type ArtifactSource,
  type Registry,
  type Sent,
  type Tools,
} from '../registry.js';
import { PYPROJECT, setting, settingsIn } from './layout.js';
import { filesOn, indexFor, type PackageIndex, type PypiTarget } from './package-index.js';
import { fromPep440, normalVersion, toPep440 } from './pep440.js';
import { normalName, requirementsIn } from './requirements.js';
import { nameIn, pythonWorkspace } from './workspace.js';

/** A wheel's or an sdist's name, with the version. Only an sdist may have hyphens in the project's name. */
const DISTRIBUTION = /^[^-]+-([^-]+)-.+\.whl$|^.+-([^-]+)\.(?:tar\.gz|zip)$/;
/** The words of uv and of the indexes for a name that is taken. Few builds give the same bytes twice. */
const IS_TAKEN = /already (?:exists|been (?:taken|used))|previously used|index file do not match/;

export const pypiRegistry: Registry<PypiTarget> = {
  target: 'pypi',
  options: { publishUrl: 'word', checkUrl: 'word' },
  loginFiles: [],
  artifactsOf(source, options, tools) {
    const { folder, isAlone, versionInFiles } = source;
    const members = pythonWorkspace.members(tools.folder(folder));
    const sharesVersion = (member: string): boolean =>
      fromPep440(setting(tools.folder(join(folder, member)), 'project.version') ?? '') === versionInFiles;
    const paths = new Set(['.', ...(isAlone ? members.filter(sharesVersion) : [])]);
    const artifacts = [...paths].flatMap((path) => {
      const place = { folder: join(folder, path), checkout: join(source.checkout, path) };
      const own = { ...source, ...place, isAlone: isAlone && members.length === 0 };
      const name = nameIn(tools.folder(own.folder));
      return name ? [distribution(normalName(name), own, options, tools)] : [];
    });
    return Promise.resolve(artifacts);
  },
};

function distribution(name: string, source: ArtifactSource, options: PypiTarget, tools: Tools): Artifact {
  const { folder: cwd, version } = source;
  const folder = tools.folder(cwd);
  const isOfVersion = (file: string): boolean =>
    normalVersion(DISTRIBUTION.exec(file)?.slice(1).join('') ?? '') === normalVersion(version);
  // A worktree lacks the settings that git doesn't track, and would fall back on PyPI.
  const index = (): PackageIndex => indexFor(source.checkout, options, tools);
  const listed = (): Promise<string[] | undefined> => filesOn(index(), name, tools);
  const requirements = folder.read(PYPROJECT, (text) => requirementsIn(text, PYPROJECT));
  let out = '';
  let built: string[] = [];
  return {
    name,
    folder: cwd,
    needs: requirements?.filter(({ dev }) => !dev).map((each) => each.name),
    isPrivate: isPrivate(folder, source.isAlone),
    async isThere() {
      const files = (await listed())?.filter(isOfVersion);
      return files && files.some(isWheel) && !files.every(isWheel);
    },
    check() {
      tools.require('uv', cwd);
      if (toPep440(version)) return;
      throw publishFailed(
        `Python has no version like ${version}.`,
        'Use one of the prerelease ids alpha, beta, rc and dev.',
      );
    },
    // Only a build would tell, and some backends pack whatever git doesn't ignore.
    contents: () => Promise.resolve(folder.glob(['**/*', '**/.*'])),
    async pack() {
      out = tools.scratchFolder();
      const ran = await tools.run('uv', ['build', `--out-dir=${out}`], { cwd });
      if (!ran.ok) throw commandFailed('uv build', ran);
      built = tools.folder(out).glob(['*']);
      // The wheel goes first, so that no installer has to build the sdist in the meantime.
      built.sort((a, b) => Number(isWheel(b)) - Number(isWheel(a)));
      if (built.length > 0 && built.every(isOfVersion)) return;
      const message = `${name} was built as ${built.join(' and ') || 'nothing'}, and not as ${toPep440(version)}.`;
      throw publishFailed(message, 'Let the release bump the file that the build takes its version from.');
    },
    async send() {
      const { publishUrl, checkUrl } = index();
      // An address may hold a password, so it is no argument. uv refuses an index's name beside it.
      const env = { UV_PUBLISH_URL: publishUrl, UV_PUBLISH_CHECK_URL: checkUrl, UV_PUBLISH_INDEX: undefined };
      const there = await listed();
      const sent: Sent = { status: 'already' };
      for (const file of built.filter((each) => !hasFile(there, each))) {
        const ran = await tools.run('uv', ['publish', join(out, file)], { cwd, env, shown: true });
        if (IS_TAKEN.test(ran.output)) continue;
        sent.status = 'done';
        if (ran.ok) continue;
        const failure = commandFailed('uv publish', ran);
        if (!hasFile(await listed().catch(() => []), file)) throw failure;
        sent.trouble = failure.message;
      }
      return sent;
    },
  };
}

const isWheel = (file: string): boolean => file.endsWith('.whl');

/** Backends differ in how they spell a project's name in a file's name. */
function hasFile(files: readonly string[] | undefined, file: string): boolean {
  return files?.some((other) => normalName(other) === normalName(file)) === true;
}

/** In a workspace, a project without a build system is an application, or only holds the others together. */
function isPrivate(folder: Folder, isAlone: boolean): boolean {
  const says = (key: string, value: string): boolean => settingsIn(folder, key)[0]?.[1] === value;
  const isBuilt =
    settingsIn(folder, 'build-system').length > 0 ||
    folder.has('setup.py') ||
    says('tool.uv.package', 'true');
  const hasClassifier = (text: string): boolean => /^(?:[^#\n]*["'=])?[ \t]*Private ::/m.test(text);
  return (
    [PYPROJECT, 'setup.cfg', 'setup.py'].some((file) => folder.read(file, hasClassifier)) ||
    ['tool.uv.package', 'tool.poetry.package-mode'].some((key) => says(key, 'false')) ||
    (!isAlone && !isBuilt)
  );
}
