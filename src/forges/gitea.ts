import type { Forge } from './forge.js';
import { github } from './github.js';

/** Gitea and Forgejo, whose pages are where GitHub's are. */
export const gitea: Forge = {
  ...github,
  recognises: ({ hostname }) => /gitea|forgejo|codeberg/.test(hostname),
  toWeb: undefined,
  issuePrefixes: undefined,
};
