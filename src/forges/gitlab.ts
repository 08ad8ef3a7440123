import type { Forge } from './forge.js';

export const gitlab: Forge = {
  recognises: ({ hostname }) => hostname.includes('gitlab'),
  toWeb: ({ hostname, path }) => ({
    hostname: hostname.replace(/^altssh\./, ''),
    path: path.replace(/\/-\/.*/, ''),
  }),
  commit: '{{base}}/-/commit/{{hash}}',
  compare: '{{base}}/-/compare/{{previousTag}}...{{currentTag}}',
  issue: '{{base}}/-/issues/{{id}}',
  mergeRequest: '{{base}}/-/merge_requests/{{id}}',
  user: '{{host}}/{{user}}',
};
