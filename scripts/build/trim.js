// Keeps the parts of two libraries that would run at every start, and are never used, out of the command's bundle.
import { join } from 'node:path';

/** All that conventional-changelog-writer takes from semver's index. */
const SEMVER = `
import patch from 'semver/functions/patch.js';
import valid from 'semver/functions/valid.js';
export { valid };
export default { patch, valid };
`;

export const trimmedLibraries = {
  name: 'trimmed-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: /^semver$/ }, ({ path }) => ({ path, namespace: 'trimmed' }));
    bundler.onLoad({ filter: /./, namespace: 'trimmed' }, () => ({ contents: SEMVER, resolveDir: '.' }));
    // jsonc-parser's formatter makes 1,200 strings when it loads.
    bundler.onResolve({ filter: /\/(?:format|edit|string-intern)$/ }, ({ path, resolveDir }) =>
      resolveDir.includes('jsonc-parser')
        ? { path: join(resolveDir, `${path}.js`), sideEffects: false }
        : undefined,
    );
  },
};
