import { posix } from 'node:path';
import { matchesGlob } from '../core/text/globs.js';
import type { FoundFile } from './ecosystem.js';
import { NPM_LOCKFILES } from './npm/npm-lock.js';

/** These files often repeat a version, whichever ecosystem the project itself belongs to. */
export const WELL_KNOWN: FoundFile[] = [
  { filename: 'src-tauri/tauri.conf.json' },
  { filename: 'src-tauri/tauri.conf.json', key: 'package.version' },
  { filename: 'src-tauri/Cargo.toml' },
  { filename: 'tauri.conf.json' },
  { filename: 'app.json', key: 'expo.version' },
  { filename: 'lerna.json' },
  { filename: 'src/Directory.Build.props' },
  { filename: 'CITATION.cff', type: 'yaml' },
];

/** These globs match the lockfiles of any ecosystem, also of one that Tagwright doesn't know. */
export const LOCKFILE_GLOBS = [...NPM_LOCKFILES, '*.lock', '*-lock.json', '*-lock.yaml'];

export function looksLikeLockfile(path: string): boolean {
  return matchesGlob(posix.basename(path).toLowerCase(), LOCKFILE_GLOBS);
}
