import type { Ecosystem } from '../ecosystem.js';
import { cargoToml } from './manifest.js';
import { cargoRegistry } from './publish.js';
import { cargoWorkspace } from './workspace.js';

export const cargo: Ecosystem<'cargo'> = {
  formats: [cargoToml],
  manifests: ['Cargo.toml'],
  lockfiles: { 'Cargo.lock': 'Cargo.toml' },
  inheriting: 'Cargo.toml',
  workspace: cargoWorkspace,
  registry: cargoRegistry,
};
