import type { Forge } from './forge.js';

/** Unknown hosts get GitHub's links too. */
export const github: Forge = {
  recognises: () => true,
  // A manifest may point into the tree.
  toWeb: ({ hostname, path }) =>
    /^(?:ssh\.|www\.)?github\.com$/.test(hostname)
      ? { hostname: 'github.com', path: path.replace(/^([^/]+\/[^/]+?)(?:\.git)?\/.*/, '$1') }
      : {},
  commit: '{{base}}/commit/{{hash}}',
  compare: '{{base}}/compare/{{previousTag}}...{{currentTag}}',
  issue: '{{base}}/issues/{{id}}',
  user: '{{host}}/{{user}}',
  issuePrefixes: ['#', 'gh-'],
};
