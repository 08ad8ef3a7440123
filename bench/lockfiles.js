// Builds a repository with one fix to release, and a lockfile of a given size in its package manager's own layout.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const HASH = '0123456789abcdef'.repeat(4);
const NODE_WORKSPACE = {
  '.versionrc': '{ "workspaces": { "mode": "fixed" } }',
  'package.json': '{ "name": "kitchen", "private": true, "workspaces": ["lid", "pot"] }',
  'lid/package.json': '{ "name": "lid", "version": "1.0.0" }',
  'pot/package.json': '{ "name": "pot", "version": "1.0.0", "dependencies": { "lid": "^1.0.0" } }',
};

/** For each lockfile: the project's files, the lockfile's own entries, one from the registry, and its end. */
export const LOCKFILES = {
  'package-lock.json': {
    files: NODE_WORKSPACE,
    own: '{\n  "lockfileVersion": 3,\n  "packages": {\n    "lid": { "version": "1.0.0" },\n    "pot": { "version": "1.0.0", "dependencies": { "lid": "^1.0.0" } }',
    entry: (n) =>
      `,\n    "node_modules/p${n}": {\n      "version": "1.2.3",\n      "integrity": "sha512-${HASH}",\n      "dependencies": {\n        "p${n + 1}": "^1.2.3"\n      }\n    }`,
    end: '\n  }\n}\n',
  },
  'pnpm-lock.yaml': {
    files: NODE_WORKSPACE,
    own: "lockfileVersion: '9.0'\n\nimporters:\n\n  pot:\n    dependencies:\n      lid:\n        specifier: ^1.0.0\n        version: link:../lid\n\npackages:\n",
    entry: (n) =>
      `\n  p${n}@1.2.3:\n    resolution: {integrity: sha512-${HASH}}\n    engines: {node: '>=20'}\n`,
  },
  'yarn.lock': {
    files: NODE_WORKSPACE,
    own: '__metadata:\n  version: 8\n\n"lid@npm:^1.0.0, lid@workspace:lid":\n  resolution: "lid@workspace:lid"\n\n"pot@workspace:pot":\n  resolution: "pot@workspace:pot"\n  dependencies:\n    lid: "npm:^1.0.0"\n',
    entry: (n) =>
      `\n"p${n}@npm:^1.2.3":\n  version: 1.2.3\n  resolution: "p${n}@npm:1.2.3"\n  dependencies:\n    p${n + 1}: "npm:^1.2.3"\n  checksum: 10c0/${HASH}\n  linkType: hard\n`,
  },
  'Cargo.lock': {
    files: { 'Cargo.toml': '[package]\nname = "kettle"\nversion = "1.0.0"\n' },
    own: 'version = 4\n\n[[package]]\nname = "kettle"\nversion = "1.0.0"\n',
    entry: (n) =>
      `\n[[package]]\nname = "p${n}"\nversion = "1.2.3"\nsource = "registry+https://example.com/index"\nchecksum = "${HASH}"\ndependencies = [\n "p${n + 1}",\n]\n`,
  },
  'uv.lock': {
    files: { 'pyproject.toml': '[project]\nname = "kettle"\nversion = "1.0.0"\n' },
    own: 'version = 1\n\n[[package]]\nname = "kettle"\nversion = "1.0.0"\nsource = { editable = "." }\n',
    entry: (n) =>
      `\n[[package]]\nname = "p${n}"\nversion = "1.2.3"\nsource = { registry = "https://example.com/simple" }\nwheels = [\n    { url = "https://example.com/p${n}.whl", hash = "sha256:${HASH}", size = 1 },\n]\n`,
  },
};

export function lockfileOf(name, bytes) {
  const { own, entry, end = '' } = LOCKFILES[name];
  const parts = [own];
  for (let size = own.length; size < bytes; size += parts.at(-1).length) parts.push(entry(parts.length));
  return parts.join('') + end;
}

export function makeLockfileProject(folder, { lockfile, megabytes }) {
  for (const [name, text] of Object.entries({
    ...LOCKFILES[lockfile].files,
    [lockfile]: lockfileOf(lockfile, megabytes * 1e6),
  })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const git = (...args) => execFileSync('git', args, { cwd: folder });
  git('init', '--quiet', '--initial-branch=main');
  git('config', 'user.name', 'Bench');
  git('config', 'user.email', 'bench@example.com');
  git('add', '.');
  git('commit', '--quiet', '--message', 'chore: start');
  git('tag', 'v1.0.0');
  git('commit', '--quiet', '--allow-empty', '--message', 'fix: seal the lid');
}
