import type { Ecosystem } from '../ecosystem.js';

/** A module's version is its tag. */
export const go: Ecosystem<never> = { manifests: [], markers: ['go.mod', 'go.work'] };
