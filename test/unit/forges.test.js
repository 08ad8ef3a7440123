import { expect, test } from 'vitest';
import { Links } from '../../src/core/changelog/links.js';
import { expandShorthand, findSite } from '../../src/forges/site.js';

function linksOf(remote, forgeName) {
  const { forge, address } = findSite([remote], forgeName);
  const context = { ...address, previousTag: 'OLD', currentTag: 'NEW' };
  const links = new Links(forge, {});
  return [
    links.commit(context, { hash: 'S' }),
    links.compare(context),
    links.issue(context, { prefix: '#', issue: '7' }),
  ];
}

const shapes = {
  github: (b) => [`${b}/commit/S`, `${b}/compare/OLD...NEW`, `${b}/issues/7`],
  gitlab: (b) => [`${b}/-/commit/S`, `${b}/-/compare/OLD...NEW`, `${b}/-/issues/7`],
  bitbucket: (b) => [`${b}/commits/S`, `${b}/branches/compare/NEW%0DOLD`, ''],
  server: (b) => [`${b}/commits/S`, `${b}/compare/commits?sourceBranch=NEW&targetBranch=OLD`, ''],
  azure: (b) => [
    `${b}/commit/S`,
    `${b}/branchCompare?baseVersion=GTOLD&targetVersion=GTNEW`,
    `${b.split('/_git')[0]}/_workitems/edit/7`,
  ],
  sourcehut: (b) => [`${b}/commit/S`, `${b}/log/NEW`, ''],
};

test.each([
  ['git@github.com:acme/kettle.git', 'github', 'https://github.com/acme/kettle'],
  ['git+https://user:secret@github.com/acme/kettle.git#main', 'github', 'https://github.com/acme/kettle'],
  ['ssh://git@ssh.github.com:443/acme/kettle', 'github', 'https://github.com/acme/kettle'],
  ['git+ssh://git@github.com:acme/kettle.git', 'github', 'https://github.com/acme/kettle'],
  ['https://github.com/acme/kettle/tree/main/packages/lid', 'github', 'https://github.com/acme/kettle'],
  ['ssh://git@git.example.com:2222/acme/kettle.git', 'github', 'https://git.example.com/acme/kettle'],
  ['http://git.example.com:3000/acme/kettle.git/', 'github', 'http://git.example.com:3000/acme/kettle'],
  ['git@codeberg.org:acme/kettle.git', 'github', 'https://codeberg.org/acme/kettle'],
  ['git@gitlab.com:acme/home/kitchen/kettle.git', 'gitlab', 'https://gitlab.com/acme/home/kitchen/kettle'],
  ['git@bitbucket.org:acme/kettle.git', 'bitbucket', 'https://bitbucket.org/acme/kettle'],
  [
    'https://me@git.example.com/stash/scm/pot/kettle.git',
    'server',
    'https://git.example.com/stash/projects/POT/repos/kettle',
  ],
  [
    'ssh://git@git.example.com:7999/pot/kettle.git',
    'server',
    'https://git.example.com/projects/POT/repos/kettle',
  ],
  [
    'ssh://git@git.example.com:7999/~me/kettle.git',
    'server',
    'https://git.example.com/users/me/repos/kettle',
  ],
  ['git@ssh.dev.azure.com:v3/acme/home/kettle', 'azure', 'https://dev.azure.com/acme/home/_git/kettle'],
  [
    'https://acme@dev.azure.com/acme/My%20Home/_git/kettle',
    'azure',
    'https://dev.azure.com/acme/My%20Home/_git/kettle',
  ],
  ['git@git.sr.ht:~acme/kettle', 'sourcehut', 'https://git.sr.ht/~acme/kettle'],
  [expandShorthand('acme/kettle'), 'github', 'https://github.com/acme/kettle'],
])('%s', (remote, shape, base) => {
  expect(linksOf(remote)).toEqual(shapes[shape](base));
});

test('forge names the kind of a self-hosted one', () => {
  expect(linksOf('git@code.example.com:a/b/c.git', 'gitlab')).toEqual(
    shapes.gitlab('https://code.example.com/a/b/c'),
  );
});

test.each(['/srv/kettle.git', '../kettle', 'file:///srv/kettle', 'C:\\repos\\kettle', ''])(
  '%j has no web address',
  (remote) => {
    expect(linksOf(remote)).toEqual(['', '', '']);
  },
);

test.each([
  ['git@gitlab.com-work:acme/kettle.git', 'https://gitlab.com'],
  ['git@work.github.com:acme/kettle.git', 'https://github.com'],
  ['git@github-work:acme/kettle.git', 'https://github.com'],
  ['git@bitbucket.org_work:acme/kettle.git', 'https://bitbucket.org'],
  ['git@gitlab.company.example:acme/kettle.git', 'https://gitlab.company.example'],
])('the ssh remote %s is on %s', (remote, host) => {
  expect(findSite([remote]).address.host).toBe(host);
});
