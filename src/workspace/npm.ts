import { posix } from 'node:path';
import { scanJson } from '../text/json.js';
import type { Splice } from '../text/spans.js';
import { groupBy, isRecord, toArray } from '../text/values.js';
import type { Surroundings } from '../updaters/format.js';
import { asScalar, json, lockedMembers, NPM_LOCKFILES } from '../updaters/formats/json.js';
import { setScalar } from '../updaters/locate.js';
import { yamlDocuments } from '../updaters/syntax/yaml.js';
import type { Ecosystem, RangeChange } from './ecosystem.js';
import { comesFromRegistry, PNPM_LOCKFILE, rewritePnpmLock } from './pnpm-lock.js';
import { rewriteYarnLock } from './yarn-lock.js';

const MANIFEST = 'package.json';
const KINDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
const LOCKFILES = {
  ...Object.fromEntries(NPM_LOCKFILES.map((name) => [name, rewriteNpmLock])),
  [PNPM_LOCKFILE]: rewritePnpmLock,
  'yarn.lock': rewriteYarnLock,
};

/** npm, pnpm and Yarn. */
export const npm: Ecosystem = {
  manifest: MANIFEST,
  dialect: 'npm',
  lockfiles: LOCKFILES,
  starTakesPrereleases: (around) => !around.has('yarn.lock'),
  nameOf: (text) => json.describe?.(text, { name: MANIFEST }).name,

  members(around) {
    const manifests = patternsOf(around).map(
      (pattern) => (pattern.startsWith('!') ? '!' : '') + posix.join(pattern.replace(/^!/, ''), MANIFEST),
    );
    return around
      .glob(manifests)
      .filter((manifest) => around.has(manifest))
      .map((manifest) => posix.dirname(manifest));
  },

  requirements: (text, holder, around, isMember) =>
    scanJson(text, (path) => path.length === 2 && KINDS.includes(String(path[0]))).flatMap((found) => {
      const [key, range] = [String(found.path[1]), String(found.value)];
      const way = /^(?:workspace|file|link|portal):(\..*)/.exec(range)?.[1];
      const there = way && around.read(posix.join(holder, way, MANIFEST), (other) => npm.nameOf(other));
      const target = there ?? /^workspace:(.+)@/.exec(range)?.[1] ?? key;
      const local = /^(?:workspace|file|link|portal):/.test(range);
      if (!isMember(target) || (!local && !couldBeLinked(range, holder, key, around))) return [];
      return [
        { key, target, range, local, dev: found.path[0] === 'devDependencies', scalar: asScalar(found) },
      ];
    }),
};

/** Not an address or an alias, not in a package that is installed apart with its own lockfile, and not from the registry. */
function couldBeLinked(range: string, holder: string, key: string, around: Surroundings): boolean {
  if (!/^(?:catalog:|(?:npm:)?[\s<>=~^v]*[\dx*][^@]*$|$)/.test(range)) return false;
  if (holder !== '' && Object.keys(LOCKFILES).some((name) => around.has(`${holder}/${name}`))) return false;
  return !around.read(PNPM_LOCKFILE, (lock) => comesFromRegistry(lock, holder, key));
}

function patternsOf(around: Surroundings): string[] {
  const ofPnpm = around.read('pnpm-workspace.yaml', (text): unknown => yamlDocuments(text)[0]?.toJS());
  if (isRecord(ofPnpm) && ofPnpm.packages) return toArray(ofPnpm.packages).map(String);
  const listed = around.read(MANIFEST, (text) =>
    scanJson(
      text,
      (path) => path[0] === 'workspaces' && (typeof path[1] === 'number' || path[1] === 'packages'),
    ),
  );
  return listed?.map(({ value }) => String(value)) ?? [];
}

function rewriteNpmLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  const entries = lockedMembers(lock);
  // Version 2 also keeps version 1's tree, where a member is known by its `file:` version.
  const old = groupBy(entries.get('dependencies') ?? [], ({ path }) => path[1]);
  const oldByFolder = new Map(
    Array.from(old.values(), (scalars) => [
      scalars.find(({ path }) => path[2] === 'version')?.value,
      scalars,
    ]),
  );
  return changes.flatMap(({ holder, key, from, to }) =>
    [...(entries.get(`packages/${holder}`) ?? []), ...(oldByFolder.get(`file:${holder}`) ?? [])]
      .filter(({ path, value }) => path.length === 4 && path[3] === key && value === from)
      .map((found) => setScalar(asScalar(found), to)),
  );
}
