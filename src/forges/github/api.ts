import { repositoryPath, type ForgeApi } from '../api.js';
import { commentsBy, issueRoutes, type User } from '../comments.js';
import { releasesByDraft, type ApiRelease } from '../drafts.js';
import { pullRequestsOf } from '../pulls.js';
import { signedCommit } from './commits.js';
import { githubOrigins, graphql } from './origins.js';

/** The list of releases starts with the newest, and fails after 100 pages. */
const PAGES_WITH_DRAFTS = 3;

export const githubApi: ForgeApi = {
  title: 'GitHub',
  publicApis: { 'github.com': 'https://api.github.com' },
  apiPath: '/api/v3',
  apiHosts: /^api\.(?:github|.+\.ghe)\.com$/,
  tokens: ({ isOtherCi, isOwnServer }) => [
    ...(isOwnServer ? ['GH_ENTERPRISE_TOKEN'] : []),
    'GH_TOKEN',
    // In another forge's CI, GITHUB_TOKEN is that forge's.
    ...(isOtherCi ? [] : ['GITHUB_TOKEN']),
  ],
  permissions:
    'Releases need `contents: write`. Pull requests need `pull-requests: write`, and in Actions the repository setting that lets it create them.',
  readScope: '`contents: read` and `pull-requests: read`',
  headers: (token) => ({ authorization: `Bearer ${token}`, accept: 'application/vnd.github+json' }),
  writesPerMinute: 80,
  writesPerHour: 500,
  longestRelease: 125_000,
  longestRequest: 65_536,
  hasDrafts: true,
  sizeProblem: (bytes) => (bytes === 0 ? 'is empty' : bytes >= 2 ** 31 ? 'has 2 GiB or more' : undefined),
  assetName: (name) =>
    name
      .normalize('NFKD')
      .replace(/\p{Mark}/gu, '')
      .replace(/[^\w+@-]+/g, '.')
      .replace(/^\./, 'default.')
      .replace(/\.$/, ''),

  releases(http, repository) {
    const base = repositoryPath(repository);
    let all: Promise<ApiRelease[]> | undefined;
    return releasesByDraft(http, base, {
      async draftsOf(tag, afresh) {
        if (afresh || !all)
          all = http
            .list<ApiRelease>(`${base}/releases?per_page=100`, PAGES_WITH_DRAFTS)
            .catch((error: unknown) => {
              all = undefined;
              throw error;
            });
        return (await all).filter((release) => release.tag_name === tag);
      },
      newest: async () => (await http.get<ApiRelease[]>(`${base}/releases?per_page=30`)) ?? [],
      publishing: ({ isLatest }) => ({ make_latest: String(isLatest) }),
      upload: ({ upload_url: url = '' }, { name }) => ({
        path: `${url.replace(/\{.*/, '')}?name=${encodeURIComponent(name)}`,
      }),
      assetPath: (_, { id }) => `${base}/releases/assets/${id}`,
    });
  },

  comments: (http, repository) =>
    commentsBy(http, {
      ...issueRoutes(http, repository),
      permissions: 'Comments need `pull-requests: write`, and on issues `issues: write`.',
      // `/user` refuses the token of a job or an app.
      viewer: async () => (await graphql<{ viewer: User }>(http, '{ viewer { login } }')).data?.viewer,
    }),
  origins: githubOrigins,
  pullRequests: (http, repository) =>
    pullRequestsOf(http, repository, {
      filter: (head, base) => ({ head: `${repository.split('/')[0]}:${head}`, ...(base && { base }) }),
      asDraft: () => ({ draft: true }),
      labelScope: '`pull-requests: write`, and `issues: write` for a new label',
    }),
  signedCommit,
};
