// These addresses are only compared. Nothing here makes a request.
import { expect, test } from 'vitest';
import { connectionFor, forgeTitle, TOKEN_VARIABLES } from '../../src/forges/connection.js';

const ALL = Object.fromEntries(TOKEN_VARIABLES.map((name) => [name, `the ${name}`]));
const only = (...names) => Object.fromEntries(names.map((name) => [name, ALL[name]]));
const actions = (server, api) => ({
  GITHUB_ACTIONS: 'true',
  GITHUB_SERVER_URL: server,
  GITHUB_API_URL: api,
  GITHUB_REPOSITORY: 'acme/kettle',
  ...only('GITHUB_TOKEN'),
});
const GITHUB_CI = actions('https://github.com', 'https://api.github.com');
const ENTERPRISE_CI = actions('https://git.test', 'https://git.test/api/v3');
const GITEA_CI = { ...actions('https://git.test', 'https://git.test/api/v1'), GITEA_ACTIONS: 'true' };
const GITLAB_CI = {
  GITLAB_CI: 'true',
  CI_SERVER_URL: 'https://git.test',
  CI_API_V4_URL: 'https://git.test/api/v4',
  CI_PROJECT_PATH: 'acme/kettle',
  ...only('CI_JOB_TOKEN'),
};
const OWN = 'https://git.test/acme/kettle.git';

function connect(remote, env, options) {
  const { root, repository, variable, token } = connectionFor({ remoteUrls: [remote], ...options }, env);
  expect(token).toBe(ALL[variable]);
  return `${root} ${repository} ${variable}`;
}

test.each([
  ['git@github.com:acme/kettle.git', ALL, 'https://api.github.com acme/kettle GH_TOKEN'],
  [
    'git@github.com-work:acme/kettle',
    { ...ALL, GH_TOKEN: ' ' },
    'https://api.github.com acme/kettle GITHUB_TOKEN',
  ],
  ['https://gitlab.com/acme/home/kettle.git', ALL, 'https://gitlab.com/api/v4 acme/home/kettle GITLAB_TOKEN'],
  [
    'https://codeberg.org/acme/kettle',
    only('FORGEJO_TOKEN'),
    'https://codeberg.org/api/v1 acme/kettle FORGEJO_TOKEN',
  ],
  ['https://gitea.com/acme/kettle', ALL, 'https://gitea.com/api/v1 acme/kettle GITEA_TOKEN'],
])('the remote %s has a public API', (remote, env, expected) => {
  expect(connect(remote, env)).toBe(expected);
});

test.each([
  ['GitHub Enterprise', OWN, ENTERPRISE_CI, 'https://git.test/api/v3 acme/kettle GITHUB_TOKEN'],
  ['Gitea', OWN, GITEA_CI, 'https://git.test/api/v1 acme/kettle GITHUB_TOKEN'],
  ['GitLab', OWN, GITLAB_CI, 'https://git.test/api/v4 acme/kettle CI_JOB_TOKEN'],
  ['GitLab, with a token', OWN, { ...GITLAB_CI, ...ALL }, 'https://git.test/api/v4 acme/kettle GITLAB_TOKEN'],
  [
    'GitLab, by another name',
    'git@ssh.test:acme/kettle.git',
    GITLAB_CI,
    'https://git.test/api/v4 acme/kettle CI_JOB_TOKEN',
  ],
  [
    'GitLab, for another project',
    'git@git.test:acme/lid.git',
    GITLAB_CI,
    'https://git.test/api/v4 acme/lid CI_JOB_TOKEN',
  ],
  [
    'GitHub, with a local remote',
    '/srv/kettle.git',
    GITHUB_CI,
    'https://api.github.com acme/kettle GITHUB_TOKEN',
  ],
  [
    'GitLab, for GitHub',
    'git@github.com:acme/lid',
    { ...GITLAB_CI, ...ALL },
    'https://api.github.com acme/lid GH_TOKEN',
  ],
])('in the CI of %s', (_, remote, env, expected) => {
  expect(connect(remote, env)).toBe(expected);
});

test.each([
  ['https://git.test/api/v3/', OWN, 'https://git.test/api/v3 acme/kettle GH_ENTERPRISE_TOKEN'],
  ['https://git.test/api/v1', OWN, 'https://git.test/api/v1 acme/kettle GITEA_TOKEN'],
  [
    'https://git.test/lab/api/v4',
    'https://git.test/lab/acme/kettle',
    'https://git.test/lab/api/v4 acme/kettle GITLAB_TOKEN',
  ],
  [
    'https://git.test/lab/api/v4',
    'git@git.test:lab/kettle',
    'https://git.test/lab/api/v4 lab/kettle GITLAB_TOKEN',
  ],
  [
    'https://api.acme.ghe.com',
    'https://acme.ghe.com/acme/kettle',
    'https://api.acme.ghe.com acme/kettle GH_TOKEN',
  ],
])('apiUrl %s says which forge it is, in any CI', (apiUrl, remote, expected) => {
  for (const ci of [{}, GITHUB_CI, GITLAB_CI, GITEA_CI])
    expect(connect(remote, { ...ci, ...ALL }, { apiUrl })).toBe(expected);
});

test("the remote comes before the manifest, which may be a fork's", () => {
  const manifestUrl = 'https://github.com/acme/kettle';
  expect(connect('git@github.com:me/kettle', ALL, { manifestUrl })).toContain(' me/kettle ');
  expect(connect('/srv/kettle.git', ALL, { manifestUrl })).toContain(' acme/kettle ');
});

test.each([
  ['a host that is only guessed', 'https://gitlab.test/acme/kettle', ALL],
  ['a host that only starts like a public one', 'https://github.com.test/acme/kettle', ALL],
  ['a named forge without its API', OWN, ALL, { forge: 'gitea' }],
  ['a repository with no address', '/srv/kettle.git', ALL],
  ["another host's repository in CI", 'https://git.test/team/lid', GITHUB_CI],
  ['a forge without releases', 'git@bitbucket.org:acme/kettle', ALL],
  ['plain HTTP', OWN, ALL, { apiUrl: 'http://git.test/api/v3' }],
  ['plain HTTP that only starts like loopback', OWN, ALL, { apiUrl: 'http://127.0.0.1.test/api/v3' }],
  ['plain HTTP from the CI', OWN, { ...GITLAB_CI, CI_API_V4_URL: 'http://git.test/api/v4' }],
  ['a password in apiUrl', OWN, ALL, { apiUrl: 'https://me:secret@git.test/api/v3' }],
])('%s is refused', (_, remote, env, options) => {
  expect(() => connect(remote, env, options)).toThrow(expect.objectContaining({ code: 'INVALID_CONFIG' }));
});

test.each([
  ["GitHub's token for Gitea", 'https://codeberg.org/acme/kettle', only('GH_TOKEN', 'GITHUB_TOKEN')],
  ["a Gitea job's token for GitHub", 'https://github.com/acme/kettle', GITEA_CI],
  ["a Gitea job's token for another Gitea", 'https://codeberg.org/acme/kettle', GITEA_CI],
  ["a GitLab job's token for another GitLab", 'https://gitlab.com/acme/kettle', GITLAB_CI],
])('%s is no token', (_, remote, env) => {
  expect(() => connect(remote, env)).toThrow(expect.objectContaining({ code: 'NO_TOKEN' }));
});

test.each([
  ['https://git.test/api/v3', 'GH_ENTERPRISE_TOKEN'],
  ['https://api.github.com', 'GH_TOKEN'],
  ['https://api.acme.ghe.com', 'GH_TOKEN'],
])('with all tokens set, %s gets %s', (apiUrl, variable) => {
  expect(connect(OWN, ALL, { apiUrl })).toBe(`${apiUrl} acme/kettle ${variable}`);
});

test('the hint for a server of your own names the API of its forge, or of each where that is unknown', () => {
  const hinting = (pattern) => expect.objectContaining({ hint: expect.stringMatching(pattern) });
  expect(() => connect(OWN, ALL, { forge: 'gitea' })).toThrow(hinting(/as "[^"]+v1" for Gitea\.$/));
  expect(() => connect(OWN, ALL)).toThrow(hinting(/v4" for GitLab.*v1" for Gitea.*v3" for GitHub/));
});

test.each([
  ['git@github.com:acme/kettle.git', {}, 'GitHub'],
  ['https://gitea.com/acme/kettle', {}, 'Gitea'],
  ['https://codeberg.org/acme/kettle', {}, 'Forgejo'],
  [OWN, { FORGEJO_ACTIONS: 'true' }, 'Forgejo'],
  ['git@bitbucket.org:acme/kettle.git', {}, 'Bitbucket'],
])('the forge of %s has a name without a token', (remote, env, title) => {
  expect(forgeTitle({ remoteUrls: [remote] }, env)).toBe(title);
});
