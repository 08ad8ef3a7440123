import { posix } from 'node:path';
import type { Folder } from '../../formats/format.js';
import { yamlDocuments } from '../../formats/syntax/yaml.js';
import { matchesGlob } from '../../text/globs.js';
import { stringsAt, type JsonPath } from '../../text/json.js';
import { isRecord, toArray } from '../../text/values.js';
import { foldersWith, plainPattern } from '../folders.js';
import { NPM_LOCKFILES } from './npm-lock.js';
import { PNPM_LOCKFILE } from './pnpm-lock.js';

const MANIFEST = 'package.json';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

/** The members as the project's own package manager finds them. The managers differ in what `!` takes out. */
export function nodeMembers(root: Folder): string[] {
  const ofPnpm = root.read(PNPM_WORKSPACE, (text): unknown => yamlDocuments(text)[0]?.toJS());
  if (isRecord(ofPnpm) && ofPnpm.packages)
    return excludingAnywhere(root, [...toArray(ofPnpm.packages).map(String), '!**/bower_components/**']);
  const patterns = workspacesOf(root);
  if (patterns.length === 0) return excludingAnywhere(root, root.read('lerna.json', lernaPatterns) ?? []);
  const manager = managerOf(root);
  if (manager === 'yarn') return withNested(root, '.', new Set());
  if (manager === 'yarn-1') return foldersWith(root, [MANIFEST], split(patterns).included);
  if (manager === 'bun') return excludingEarlier(root, patterns);
  return asNpmDoes(root, patterns);
}

export type NodeManager = 'npm' | 'pnpm' | 'yarn' | 'yarn-1' | 'bun';

/** The package manager that the files in this folder point to. */
export function managerOf(folder: Folder): NodeManager | undefined {
  const named = folder.read(MANIFEST, (text) => stringsAt(text, ([key]) => key === 'packageManager')[0]);
  const [, name, major] = /^(npm|pnpm|yarn|bun)@(\d+)/.exec(named ?? '') ?? [];
  if (name) return name === 'yarn' && major === '1' ? 'yarn-1' : (name as NodeManager);
  if (folder.has(PNPM_LOCKFILE) || folder.has(PNPM_WORKSPACE)) return 'pnpm';
  if (folder.has('bun.lock') || folder.has('bun.lockb')) return 'bun';
  if (folder.has('.yarnrc.yml')) return 'yarn';
  const yarn = folder.read('yarn.lock', (lock) =>
    /^# yarn lockfile v1/m.test(lock.slice(0, 300)) ? 'yarn-1' : 'yarn',
  );
  return yarn ?? (NPM_LOCKFILES.some((lockfile) => folder.has(lockfile)) ? 'npm' : undefined);
}

function split(patterns: readonly string[]): Record<'included' | 'excluded', string[]> {
  const bare = (pattern: string): string => plainPattern(pattern.replace(/^!+/, ''));
  return {
    included: patterns.filter((pattern) => !isExclusion(pattern)).map(bare),
    excluded: patterns.filter(isExclusion).map(bare),
  };
}

function isExclusion(pattern: string): boolean {
  return /^(?:!!)*!(?!!)/.test(pattern);
}

function excludingAnywhere(root: Folder, patterns: readonly string[]): string[] {
  const { included, excluded } = split(patterns);
  return foldersWith(root, [MANIFEST], included, excluded);
}

/** In Bun, an exclusion holds for the globs before it, and never for a plain path. */
function excludingEarlier(root: Folder, patterns: readonly string[]): string[] {
  return patterns.flatMap((pattern, index) => {
    const later = /[*?[{]/.test(pattern) ? patterns.slice(index + 1).filter(isExclusion) : [];
    return excludingAnywhere(root, [pattern, ...later]);
  });
}

/** In npm, a pattern cancels each earlier exclusion that matches it. */
function asNpmDoes(root: Folder, patterns: readonly string[]): string[] {
  const isCancelled = (pattern: string, index: number): boolean =>
    split(patterns.slice(index + 1)).included.some((later) => matchesGlob(later, split([pattern]).excluded));
  return excludingAnywhere(
    root,
    patterns.filter((pattern, index) => !isCancelled(pattern, index)),
  );
}

/** Since Yarn 2, a member may have workspaces of its own. */
function withNested(root: Folder, folder: string, found: Set<string>): string[] {
  const here = root.from(folder);
  for (const member of excludingAnywhere(here, workspacesOf(here)).map((each) => posix.join(folder, each)))
    if (!found.has(member) && member !== '.') withNested(root, member, found.add(member));
  return [...found];
}

function workspacesOf(folder: Folder): string[] {
  const isPattern = ([table, key]: JsonPath): boolean =>
    table === 'workspaces' && (typeof key === 'number' || key === 'packages');
  return folder.read(MANIFEST, (text) => stringsAt(text, isPattern)) ?? [];
}

function lernaPatterns(text: string): string[] {
  const listed = stringsAt(text, ([key]) => key === 'packages');
  return listed.length ? listed : ['packages/*'];
}
