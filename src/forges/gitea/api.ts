import { repositoryPath, type ForgeApi } from '../api.js';
import { commentsBy, issueRoutes } from '../comments.js';
import { releasesByDraft } from '../drafts.js';
import { pullRequestsOf } from '../pulls.js';
import { giteaOrigins } from './origins.js';

export const giteaApi: ForgeApi = {
  title: 'Gitea',
  publicApis: { 'codeberg.org': 'https://codeberg.org/api/v1', 'gitea.com': 'https://gitea.com/api/v1' },
  apiPath: '/api/v1',
  // Its own CI hands the job's token out under GitHub's name too.
  tokens: ({ isOwnCi }) => ['GITEA_TOKEN', 'FORGEJO_TOKEN', ...(isOwnCi ? ['GITHUB_TOKEN'] : [])],
  permissions: 'A token needs the scope `write:repository`.',
  readScope: 'the scope `read:repository`',
  headers: (token) => ({ authorization: `token ${token}` }),
  longestRelease: 1_000_000,
  longestRequest: 1_000_000,
  hasDrafts: true,
  assetName: (name) => name,

  releases(http, repository) {
    const base = repositoryPath(repository);
    return releasesByDraft(http, base, {
      // Gitea works off a push in the background, up to two seconds late.
      pushDelay: { usual: 2500, longest: 20_000 },
      takesTwinAssets: true,
      upload: ({ id }, { name }) => ({
        path: `${base}/releases/${id}/assets?name=${encodeURIComponent(name)}`,
        field: 'attachment',
      }),
      assetPath: (release, { id }) => `${base}/releases/${release.id}/assets/${id}`,
    });
  },

  comments: (http, repository) =>
    commentsBy(http, {
      ...issueRoutes(http, repository),
      permissions: 'Comments need the scopes `write:issue` and `read:user`.',
      viewer: () => http.get('/user'),
    }),
  origins: (http, repository) => giteaOrigins(http, repositoryPath(repository)),
  pullRequests: (http, repository) =>
    pullRequestsOf(http, repository, {
      filter: () => ({ limit: '50' }),
      asDraft: (title) => ({ title: `WIP: ${title}` }),
      labelScope: 'the scope `write:issue`',
    }),
};

export const forgejoApi: ForgeApi = { ...giteaApi, title: 'Forgejo' };
