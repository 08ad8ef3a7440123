import type { Forge } from './forge.js';

export const bitbucket: Forge = {
  title: 'Bitbucket',
  recognises: ({ hostname }) => /(?:^|\.)bitbucket\.org$/.test(hostname),
  toWeb: ({ hostname, path }) => ({
    hostname: hostname.replace(/^altssh\./, ''),
    path: path.split('/', 2).join('/'),
  }),
  commit: '{{base}}/commits/{{hash}}',
  compare: '{{base}}/branches/compare/{{currentTag}}%0D{{previousTag}}',
};

export const bitbucketServer: Forge = {
  title: 'Bitbucket Server',
  recognises: ({ hostname, sshPort, path }) =>
    !hostname.includes('github') &&
    (sshPort === '7999' ||
      hostname.includes('bitbucket') ||
      /(?:^|\/)(?:scm\/[^/]+|projects\/[^/]+\/repos)\/[^/]+$/.test(path)),
  toWeb: ({ path }) => ({
    path: /(?:^|\/)(?:projects|users)\/[^/]+\/repos\//.test(path)
      ? path.replace(/\/browse$/, '')
      : path.replace(/(?:(?<![^/])scm\/)?([^/]+)\/([^/]+)$/, (_, key: string, name: string) =>
          key.startsWith('~')
            ? `users/${key.slice(1)}/repos/${name}`
            : `projects/${key.toUpperCase()}/repos/${name}`,
        ),
  }),
  commit: '{{base}}/commits/{{hash}}',
  compare: '{{base}}/compare/commits?sourceBranch={{currentTag}}&targetBranch={{previousTag}}',
};
