/** A repository's place on the web, in the pieces that URL formats use. */
export interface Address {
  /** With the protocol, such as `https://github.com`. */
  host: string;
  /** All of the path but its last part. */
  owner: string;
  repository: string;
}

export interface Remote {
  hostname: string;
  /** Set for ssh remotes only. */
  sshPort: string | undefined;
  /** Without slashes at its ends and without `.git`. */
  path: string;
}

export interface Forge {
  recognises(remote: Remote): boolean;
  /** The web's host name and path, where they differ from the remote's. */
  toWeb?(remote: Remote): Partial<Remote>;
  /** URL formats. `{{base}}` is the repository's web address. Without a format there is no link. */
  commit: string;
  compare: string;
  issue?: string;
  /** For references that start with `!`. */
  mergeRequest?: string;
  user?: string;
}

const github = {
  commit: '{{base}}/commit/{{hash}}',
  compare: '{{base}}/compare/{{previousTag}}...{{currentTag}}',
  issue: '{{base}}/issues/{{id}}',
  user: '{{host}}/{{user}}',
};

/** The first forge that recognises a remote is taken, so the catch-all comes last. */
export const FORGES = {
  gitlab: {
    recognises: ({ hostname }) => hostname.includes('gitlab'),
    toWeb: ({ hostname, path }) => ({
      hostname: hostname.replace(/^altssh\./, ''),
      path: path.replace(/\/-\/.*/, ''),
    }),
    commit: '{{base}}/-/commit/{{hash}}',
    compare: '{{base}}/-/compare/{{previousTag}}...{{currentTag}}',
    issue: '{{base}}/-/issues/{{id}}',
    mergeRequest: '{{base}}/-/merge_requests/{{id}}',
    user: github.user,
  },
  gitea: { ...github, recognises: ({ hostname }) => /gitea|forgejo|codeberg/.test(hostname) },
  bitbucket: {
    recognises: ({ hostname }) => /(?:^|\.)bitbucket\.org$/.test(hostname),
    toWeb: ({ hostname, path }) => ({
      hostname: hostname.replace(/^altssh\./, ''),
      path: path.split('/', 2).join('/'),
    }),
    commit: '{{base}}/commits/{{hash}}',
    compare: '{{base}}/branches/compare/{{currentTag}}%0D{{previousTag}}',
  },
  'bitbucket-server': {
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
  },
  azure: {
    recognises: ({ hostname, path }) =>
      /(?:^|\.)(?:dev\.azure|visualstudio)\.com$/.test(hostname) || path.includes('/_git/'),
    toWeb: ({ path }) =>
      path.startsWith('v3/')
        ? { hostname: 'dev.azure.com', path: path.slice(3).replace(/[^/]+$/, '_git/$&') }
        : {},
    commit: '{{base}}/commit/{{hash}}',
    compare: '{{base}}/branchCompare?baseVersion=GT{{previousTag}}&targetVersion=GT{{currentTag}}',
    issue: '{{project}}/_workitems/edit/{{id}}',
  },
  sourcehut: {
    recognises: ({ hostname }) => /(?:^|\.)sr\.ht$/.test(hostname),
    commit: '{{base}}/commit/{{hash}}',
    compare: '{{base}}/log/{{currentTag}}',
  },
  github: {
    ...github,
    recognises: () => true,
    // An ssh alias such as `github.com-work` picks a key, and a manifest may point into the tree.
    toWeb: ({ hostname, path }) =>
      /^(?:ssh\.|www\.)?github\.com(?:-[\w-]+)?$/.test(hostname)
        ? {
            hostname: 'github.com',
            path: path
              .split('/', 2)
              .join('/')
              .replace(/\.git$/, ''),
          }
        : {},
  },
} satisfies Record<string, Forge>;

export type ForgeName = keyof typeof FORGES;
