import type { Folder } from '../../formats/format.js';
import { isStrictSemver } from '../../versioning/semver.js';
import type { ReleaseRule } from '../ecosystem.js';

const MANIFEST = 'go.mod';

/** From 2 on, Go takes a version only from a module whose path ends in its major. A tag that was fetched can't be taken back. */
export function majorSuffixRule(folder: Folder): ReleaseRule | undefined {
  const path = folder.read(MANIFEST, modulePath);
  if (!path) return undefined;
  return {
    filename: MANIFEST,
    check({ previousVersion, version, tag }) {
      const major = parseInt(version, 10);
      if (major < 2 || major <= parseInt(previousVersion, 10) || !isGoTag(tag, version, path))
        return undefined;
      const wanted = withMajor(path, major);
      if (path.replace(/(?<=\.v\d+)-unstable$/, '') === wanted) return undefined;
      return {
        message: `Go would reject ${tag}, since the module path in ${MANIFEST} is ${path} and not ${wanted}.`,
        hint: `Change the path to ${wanted} in ${MANIFEST} and in the imports, or pass --release-as minor. For a program that nobody imports, put "!${MANIFEST}" in bumpFiles.`,
      };
    },
  };
}

function modulePath(text: string): string | undefined {
  return /^[ \t]*module(?:[ \t]*\(\s*|[ \t]+)["`]?([^\s"`()]+)/m.exec(text.replace(/\/\/.*/g, ''))?.[1];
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
