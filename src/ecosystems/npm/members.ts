import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { yamlDocuments } from '../../core/formats/syntax/yaml.js';
import { matchesGlob } from '../../core/text/globs.js';
import { stringsAt, type JsonPath } from '../../core/text/json.js';
import { isRecord, toArray } from '../../core/text/values.js';
import { foldersWith, plainPattern } from '../folders.js';
import { LERNA_JSON, PACKAGE_JSON, PNPM_WORKSPACE, YARNRC_YML } from './files.js';
import { NPM_LOCKFILES } from './npm-lock.js';
import { PNPM_LOCKFILE } from './pnpm-lock.js';

const WILDCARD = /[*?[{]|[@+!]\(/;
const HIDDEN = /(?:^|\/)\.[^./]/;

/** The package manager's members, and Lerna's. */
export function nodeMembers(root: Folder): string[] {
  const managed = managedMembers(root);
  const listed = root.read(LERNA_JSON, (text) => stringsAt(text, ([key]) => key === 'packages'));
  const byDefault = listed && !managed ? ['packages/*'] : [];
  return [...(managed ?? []), ...excludingAnywhere(root, listed?.length ? listed : byDefault)];
}

/** As the project's own manager finds them. The managers differ most in what `!` takes out. */
export function managedMembers(root: Folder): string[] | undefined {
  const ofPnpm = root.read(PNPM_WORKSPACE, (text): unknown => yamlDocuments(text)[0]?.toJS());
  if (isRecord(ofPnpm) && ofPnpm.packages) return asPnpmDoes(root, toArray(ofPnpm.packages).map(String));
  const patterns = workspacesOf(root);
  if (patterns.length === 0) return undefined;
  const manager = managerOf(root);
  if (manager === 'yarn') return asYarnDoes(root, '.', new Set());
  if (manager === 'yarn-1')
    return foldersWith(root, [PACKAGE_JSON], splitPatterns(patterns.filter(isPortable)).included);
  if (manager === 'bun') return asBunDoes(root, patterns);
  return asNpmDoes(root, patterns);
}

export type NodeManager = 'npm' | 'pnpm' | 'yarn' | 'yarn-1' | 'bun';

/** The package manager that the files in this folder point to. */
export function managerOf(folder: Folder): NodeManager | undefined {
  const named = folder.read(PACKAGE_JSON, (text) => stringsAt(text, ([key]) => key === 'packageManager')[0]);
  const [, name, major] = /^(npm|pnpm|yarn|bun)@(\d+)/.exec(named ?? '') ?? [];
  if (name) return name === 'yarn' && major === '1' ? 'yarn-1' : (name as NodeManager);
  if (folder.has(PNPM_LOCKFILE) || folder.has(PNPM_WORKSPACE)) return 'pnpm';
  if (folder.has('bun.lock') || folder.has('bun.lockb')) return 'bun';
  if (folder.has(YARNRC_YML)) return 'yarn';
  const yarn = folder.read('yarn.lock', (lock) =>
    /^# yarn lockfile v1/m.test(lock.slice(0, 300)) ? 'yarn-1' : 'yarn',
  );
  return yarn ?? (NPM_LOCKFILES.some((lockfile) => folder.has(lockfile)) ? 'npm' : undefined);
}

function splitPatterns(patterns: readonly string[]): Record<'included' | 'excluded', string[]> {
  const bare = (pattern: string): string => plainPattern(pattern.replace(/^!+/, ''));
  return {
    included: patterns.filter((pattern) => !isExclusion(pattern)).map(bare),
    excluded: patterns.filter(isExclusion).map(bare),
  };
}

function isExclusion(pattern: string): boolean {
  return /^(?:!!)*!(?!!)/.test(pattern);
}

/** To pnpm and Yarn, a leading slash is the file system's root, and a backslash parts no folders. */
function isPortable(pattern: string): boolean {
  return !/^!*\/|\\[\w*]/.test(pattern);
}

function excludingAnywhere(root: Folder, patterns: readonly string[]): string[] {
  const { included, excluded } = splitPatterns(patterns);
  return foldersWith(root, [PACKAGE_JSON], included, excluded);
}

/** In npm, a pattern cancels each earlier exclusion that matches it. */
function asNpmDoes(root: Folder, patterns: readonly string[]): string[] {
  const isCancelled = (pattern: string, index: number): boolean =>
    splitPatterns(patterns.slice(index + 1)).included.some((later) =>
      matchesGlob(later, splitPatterns([pattern]).excluded),
    );
  const holding = patterns.filter((pattern, index) => !isCancelled(pattern, index));
  return excludingAnywhere(root, [...holding, '!**/node_modules/**']);
}

/** In pnpm, an exclusion's wildcards pass over hidden folders. */
function asPnpmDoes(root: Folder, patterns: readonly string[]): string[] {
  const { included, excluded } = splitPatterns(patterns.filter(isPortable));
  const ofHidden = excluded.filter((pattern) => HIDDEN.test(pattern));
  return foldersWith(root, [PACKAGE_JSON], included, ['**/{node_modules,bower_components}/**']).filter(
    (folder) => !root.matches(folder, HIDDEN.test(folder) ? ofHidden : excluded),
  );
}

/** Since Yarn 2, a member may have workspaces of its own. */
function asYarnDoes(root: Folder, folder: string, found: Set<string>): string[] {
  const here = root.from(folder);
  const { included, excluded } = splitPatterns(workspacesOf(here).filter(isPortable));
  for (const each of included.flatMap((pattern) => searchedByYarn(here, pattern, excluded))) {
    const member = posix.join(folder, each);
    if (!found.has(member) && member !== '.') asYarnDoes(root, member, found.add(member));
  }
  return [...found];
}

/** Yarn searches below a glob's plain start, and enters no folder there that an exclusion ends in by name. */
function searchedByYarn(root: Folder, pattern: string, excluded: readonly string[]): string[] {
  const start = pattern.split('/').findIndex((part) => WILDCARD.test(part));
  const folders = foldersWith(root, [PACKAGE_JSON], [pattern], excluded);
  if (start < 0) return folders;
  const closed = excluded.filter((each) => !/[*?[(]/.test(posix.basename(each)));
  return folders.filter((folder) => {
    const parts = folder.split('/');
    const entered = parts.map((_, index) => parts.slice(0, index + 1).join('/')).slice(start);
    return entered.length > 0 && !entered.some((each) => root.matches(each, closed));
  });
}

/**
 * In Bun, a plain path always holds. A glob is matched folder by folder, finds no hidden one, and yields to the
 * exclusions after it. Those count as they are written: `!./a` and `!a/` match nothing, and `!a/**` leaves `a` in.
 */
function asBunDoes(root: Folder, patterns: readonly string[]): string[] {
  return patterns.flatMap((pattern, index) => {
    if (isExclusion(pattern) || /\{[^}]*\//.test(pattern)) return [];
    if (!WILDCARD.test(pattern)) return excludingAnywhere(root, [pattern]);
    const later = patterns
      .slice(index + 1)
      .filter((each) => isExclusion(each) && !/^!+\.?\/|\/$/.test(each))
      .map((each) => each.replace(/\/\*\*$/, '/**/*'));
    return excludingAnywhere(root, [pattern, ...later]).filter((folder) => !HIDDEN.test(folder));
  });
}

function workspacesOf(folder: Folder): string[] {
  const isPattern = ([table, key]: JsonPath): boolean =>
    table === 'workspaces' && (typeof key === 'number' || key === 'packages');
  return folder.read(PACKAGE_JSON, (text) => stringsAt(text, isPattern)) ?? [];
}
