import type { Ecosystem } from '../ecosystem.js';
import { pythonFile } from './manifest.js';

export const python: Ecosystem<'python'> = {
  formats: [pythonFile],
  manifests: ['pyproject.toml', 'setup.cfg', 'setup.py'],
  lockfiles: { 'uv.lock': 'pyproject.toml' },
};
