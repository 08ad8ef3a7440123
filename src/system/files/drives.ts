import { win32 } from 'node:path';
import { rememberTexts } from '../../core/text/lazy.js';
import { realPath } from './paths.js';

const LETTERS = Array.from('ZYXWVUTSRQPONMLKJIHGFEDCBA', (letter) => `${letter}:\\`);
const onDrive = rememberTexts((folder) => pathOnDrive(folder, process.cwd(), realPath));

export function isOnShare(folder: string): boolean {
  return process.platform === 'win32' && folder.startsWith('\\\\');
}

/** The real path of a mapped drive is `\\server\share`, where cmd.exe can't start. This gives the drive's path back. */
export function startFolder(folder: string): string {
  return isOnShare(folder) ? onDrive(folder) : folder;
}

/** The folders around `cwd` are tried first, since a drive that isn't connected is slow to answer. */
export function pathOnDrive(folder: string, cwd: string, follow: (path: string) => string): string {
  const around = cwd.split('\\').map((_, up) => win32.join(cwd, '..\\'.repeat(up)));
  for (const start of [...around, ...LETTERS].filter((each) => /^\w:/.test(each))) {
    const way = win32.relative(follow(start), folder);
    if (!win32.isAbsolute(way) && way.split('\\')[0] !== '..') return win32.resolve(start, way);
  }
  return folder;
}
