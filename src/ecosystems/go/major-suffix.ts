import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { isStrictSemver } from '../../core/versioning/semver.js';
import type { Majors } from '../../core/versioning/tags.js';
import type { ReleaseRule } from '../ecosystem.js';
import { GO_MOD, modulePath } from './go-mod.js';

/** From 2 on, Go takes a version only from a module whose path ends in its major. A tag that was fetched can't be taken back. */
export function majorSuffixRule(folder: Folder): ReleaseRule | undefined {
  const path = modulePath(folder);
  // A path without a host can't be fetched, so nobody imports the module.
  if (!path?.split('/')[0]?.includes('.')) return undefined;
  return {
    filename: GO_MOD,
    check({ previousVersion, version, tag }) {
      const [major, previous] = [parseInt(version, 10), parseInt(previousVersion, 10)];
      const ignoresRule = previous > 1 && path === withoutMajor(path);
      if (major < 2 || major <= previous || ignoresRule || !isGoTag(tag, version, path)) return undefined;
      const wanted = withMajor(path, major);
      if (path.replace(/(?<=\.v\d+)-unstable$/, '') === wanted) return undefined;
      return {
        message: `Go would reject ${tag}, since the module path in ${GO_MOD} is ${path} and not ${wanted}.`,
        hint: `Change the path to ${wanted} in ${GO_MOD} and in the imports, or pass --release-as minor. For a program that nobody imports, put "!${GO_MOD}" in bumpFiles.`,
      };
    },
  };
}

/** A module may keep a major in a folder such as `v2`. Its tags are then those of the folder above. */
export function majorsOf(folder: Folder, folderName: string): Majors | undefined {
  const majorIn = (name: string, module: Folder): number[] =>
    /^v[1-9]\d*$/.test(name) && modulePath(module)?.endsWith(`/${name}`) ? [Number(name.slice(1))] : [];
  const [only] = majorIn(folderName, folder);
  if (only) return { only };
  const except = folder
    .glob([`v*/${GO_MOD}`])
    .map((path) => posix.dirname(path))
    .flatMap((name) => majorIn(name, folder.from(name)));
  return except.length ? { except } : undefined;
}

/** Go reads `v1.2.3`, and `tools/v1.2.3` for a module whose path ends in that folder. */
function isGoTag(tag: string, version: string, path: string): boolean {
  if (!isStrictSemver(version) || version.includes('+') || !`/${tag}`.endsWith(`/v${version}`)) return false;
  const folder = tag.slice(0, -`/v${version}`.length);
  return folder === '' || `/${withoutMajor(path)}`.endsWith(`/${folder}`);
}

function withMajor(path: string, major: number): string {
  return `${withoutMajor(path)}${path.startsWith('gopkg.in/') ? '.' : '/'}v${major}`;
}

function withoutMajor(path: string): string {
  return path.replace(path.startsWith('gopkg.in/') ? /\.v\d+(?:-unstable)?$/ : /\/v\d+$/, '');
}
