import type { Imported } from './imported.js';

export type Branch = readonly [name: string, prerelease?: string | undefined];

/** Undefined for no branches, since an empty `branches` would allow a release from none. */
export function branchRules(branches: readonly Branch[]): Imported['branches'] {
  if (branches.length === 0) return undefined;
  return Object.fromEntries(branches.map(([name, prerelease]) => [name, { prerelease }]));
}

export function allowedBranches(names: readonly string[]): Imported['branches'] {
  return branchRules(names.map((name) => [name]));
}
