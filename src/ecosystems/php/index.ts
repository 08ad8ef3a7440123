import type { Ecosystem } from '../ecosystem.js';

export const php: Ecosystem<never> = { manifests: ['composer.json'] };
