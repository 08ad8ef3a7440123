import { lazy } from '../../core/text/lazy.js';

/** For the user's commands and the package managers. Git itself is started by git/run.ts, which spares a plain release the time to load this. */
export const execaLibrary = lazy<typeof import('execa')>('execa');
