import { cargo } from './cargo.js';
import type { Ecosystem } from './ecosystem.js';
import { npm } from './npm.js';

export const ECOSYSTEMS: readonly Ecosystem[] = [npm, cargo];
