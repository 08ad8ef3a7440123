import { posix } from 'node:path';
import type { Folder } from '../../formats/format.js';
import { asScalar, json } from '../../formats/json.js';
import { setScalar } from '../../formats/locate.js';
import { yamlDocuments } from '../../formats/syntax/yaml.js';
import { scanJson, type JsonScalar } from '../../text/json.js';
import { isRecord, toArray } from '../../text/values.js';
import type { WorkspaceRules } from '../ecosystem.js';
import { NPM_LOCKFILES, rewriteNpmLock } from './npm-lock.js';
import { comesFromRegistry, PNPM_LOCKFILE, rewritePnpmLock } from './pnpm-lock.js';
import { rewriteYarnLock } from './yarn-lock.js';

const MANIFEST = 'package.json';
const KINDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
const LOCKFILES = {
  ...Object.fromEntries(NPM_LOCKFILES.map((name) => [name, rewriteNpmLock])),
  [PNPM_LOCKFILE]: rewritePnpmLock,
  'yarn.lock': rewriteYarnLock,
};

export const npmWorkspace: WorkspaceRules = {
  manifest: MANIFEST,
  dialect: 'npm',
  lockfiles: LOCKFILES,
  starTakesPrereleases: (folder) => !folder.has('yarn.lock'),
  nameOf: (text) => json.describe?.(text, { name: MANIFEST }).name,

  members(folder) {
    const manifests = patternsOf(folder).map(
      (pattern) => (pattern.startsWith('!') ? '!' : '') + posix.join(pattern.replace(/^!/, ''), MANIFEST),
    );
    return folder
      .glob(manifests)
      .filter((manifest) => folder.has(manifest))
      .map((manifest) => posix.dirname(manifest));
  },

  requirements: (text, holder, folder, isMember) =>
    rangesIn(text).flatMap((found) => {
      const [key, range] = [String(found.path[1]), String(found.value)];
      const way = /^(?:workspace|file|link|portal):(\..*)/.exec(range)?.[1];
      const there =
        way && folder.read(posix.join(holder, way, MANIFEST), (other) => npmWorkspace.nameOf(other));
      const target = there ?? /^workspace:(.+)@/.exec(range)?.[1] ?? key;
      const local = /^(?:workspace|file|link|portal):/.test(range);
      if (!isMember(target) || (!local && !couldBeLinked(range, holder, key, folder))) return [];
      return [{ key, target, range, local, dev: found.path[0] === 'devDependencies', written: true }];
    }),

  rewriteManifest: (text, changes) =>
    rangesIn(text).flatMap((found) => {
      const change = changes.find(({ key, from }) => key === found.path[1] && from === found.value);
      return change ? [setScalar(asScalar(found), change.to)] : [];
    }),
};

function rangesIn(manifest: string): JsonScalar[] {
  return scanJson(manifest, (path) => path.length === 2 && KINDS.includes(String(path[0])));
}

/** Not an address or an alias, not in a package that is installed apart with its own lockfile, and not from the registry. */
function couldBeLinked(range: string, holder: string, key: string, folder: Folder): boolean {
  if (!/^(?:catalog:|(?:npm:)?[\s<>=~^v]*[\dx*][^@]*$|$)/.test(range)) return false;
  if (holder !== '' && Object.keys(LOCKFILES).some((name) => folder.has(`${holder}/${name}`))) return false;
  return !folder.read(PNPM_LOCKFILE, (lock) => comesFromRegistry(lock, holder, key));
}

function patternsOf(folder: Folder): string[] {
  const ofPnpm = folder.read('pnpm-workspace.yaml', (text): unknown => yamlDocuments(text)[0]?.toJS());
  if (isRecord(ofPnpm) && ofPnpm.packages) return toArray(ofPnpm.packages).map(String);
  const listed = folder.read(MANIFEST, (text) =>
    scanJson(
      text,
      (path) => path[0] === 'workspaces' && (typeof path[1] === 'number' || path[1] === 'packages'),
    ),
  );
  return listed?.map(({ value }) => String(value)) ?? [];
}
