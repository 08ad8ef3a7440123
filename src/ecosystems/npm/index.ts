import type { Follower, Format } from '../../core/formats/format.js';
import { json, locateInJson } from '../../core/formats/json.js';
import { jsonOffset, scanJson } from '../../core/text/json.js';
import type { BuildRules, Ecosystem } from '../ecosystem.js';
import { BUN_LOCKFILE, rewriteBunVersion } from './bun-lock.js';
import { extensionManifest } from './extension.js';
import { PACKAGE_JSON } from './files.js';
import { lockedVersion, NPM_LOCKFILES } from './npm-lock.js';
import { npmRegistry } from './publish.js';
import { npmWorkspace } from './workspace.js';

/** The default package files, as in commit-and-tag-version. They come before any detected manifest. */
export const DEFAULT_PACKAGE_FILES = ['package.json', 'bower.json', 'manifest.json'];

const LOCKFILES: Follower[] = [
  ...NPM_LOCKFILES.map((filename): Follower => ({
    filename,
    upward: true,
    rewrite: (text, version, member) => lockedVersion(text, member)?.rewrite(version) ?? [],
  })),
  { filename: BUN_LOCKFILE, upward: true, rewrite: rewriteBunVersion },
];

const packageJson: Format<'json'> = {
  ...json,
  matches: (name) => name === 'package.json',
  // npm allows no comments in its files, so a package.json that has one is broken.
  locate: (text, { key }) => locateInJson(text, key, true),
  followers: (_, { key = 'version' }) => (key === 'version' ? LOCKFILES : []),
};

const packageLock: Format<'json'> = {
  ...json,
  matches: (name) => NPM_LOCKFILES.includes(name),
  locate: (text, file) => (file.key ? json.locate(text, file) : lockedVersion(text, '')),
};

const hasKey = (text: string, key: string): boolean => jsonOffset(text, [key]) !== undefined;

/** A package.json that has no name, or is private, may only be there for its tools. */
function isPublishable(text: string): boolean {
  const [flag] = scanJson(text, (path) => path.join() === 'private');
  return hasKey(text, 'name') && !flag?.value && !hasKey(text, 'workspaces');
}

const npmBuild: BuildRules = {
  manifests: (folder) => (folder.read(PACKAGE_JSON, isPublishable) ? [PACKAGE_JSON] : []),
  setsVersion: (root, manifest) => root.read(manifest, (text) => hasKey(text, 'version')) === true,
  addVersion(text, version) {
    const [name] = scanJson(text, (path) => path.join() === 'name');
    const gap = /^\s*\{(\s*)/.exec(text)?.[1] ?? '';
    return name && { at: name.end, text: `,${gap}"version": "${version}"` };
  },
};

/** npm, pnpm, Yarn and Bun. */
export const npm: Ecosystem<'json'> = {
  formats: [packageJson, packageLock, extensionManifest],
  manifests: [],
  build: npmBuild,
  workspace: npmWorkspace,
  registry: npmRegistry,
};
