import type { Ecosystem } from '../ecosystem.js';

export const helm: Ecosystem<never> = { manifests: ['Chart.yaml'] };
