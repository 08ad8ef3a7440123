import type { Forge } from '../forge.js';
import { actions, github } from '../github/index.js';
import { giteaApi } from './api.js';

/** Gitea and Forgejo, whose pages are where GitHub's are. */
export const gitea: Forge = {
  ...github,
  recognises: ({ hostname }) => /gitea|forgejo|codeberg/.test(hostname),
  toWeb: undefined,
  issuePrefixes: undefined,
  file: '{{base}}/src/tag/{{tag}}/{{path}}',
  api: giteaApi,
  ci: (env) =>
    env.FORGEJO_ACTIONS || env.GITEA_ACTIONS
      ? actions((name) => env[`FORGEJO_${name}`] || env[`GITEA_${name}`] || env[`GITHUB_${name}`])
      : undefined,
};
