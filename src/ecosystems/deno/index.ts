import type { Ecosystem } from '../ecosystem.js';

export const deno: Ecosystem<never> = { manifests: ['deno.json', 'deno.jsonc', 'jsr.json', 'jsr.jsonc'] };
