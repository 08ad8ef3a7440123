// Deletes the type declarations that the library's entry doesn't lead to, so that they stay out of the tarball.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

const TYPES = 'dist/types';
const needed = new Set([join(TYPES, 'index.d.ts')]);
for (const file of needed) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/["'](\.\.?\/[^"']+)\.js["']/g))
    needed.add(join(dirname(file), `${path}.d.ts`));
}
for (const file of readdirSync(TYPES, { recursive: true }).map((name) => join(TYPES, name))) {
  if (file.endsWith('.d.ts') && !needed.has(file)) rmSync(file);
}
