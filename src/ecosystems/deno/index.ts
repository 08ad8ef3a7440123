import type { Ecosystem } from '../ecosystem.js';
import { denoWorkspace } from './workspace.js';

export const deno: Ecosystem<never> = {
  manifests: ['deno.json', 'deno.jsonc', 'jsr.json', 'jsr.jsonc'],
  workspace: denoWorkspace,
};
