import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { answer } from '../support/forges/server.js';
import { onForge } from '../support/hosted.js';
import { skipWithout } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const entries = (text) =>
  text
    .replace(/\[([^\]]+)\]\([^)]+\)/g, '$1')
    .replace(/ \([0-9a-f]{7}\)/g, '')
    .match(/(?<=^\* ).*/gm)
    .sort();
const always = { times: Infinity };

/** Answers GitHub's queries. `pullOf(hash)` gives a number and a handle, and only sam is new. */
function answerQueries(forge, pullOf) {
  const repository = { id: 'kettle' };
  const node = ([number, login]) => ({
    ...{ number, repository, url: `${forge.web}/pull/${number}`, author: { login } },
    mergedAt: '2026-01-01T00:00:00Z',
  });
  const reply = ({ json: { query } }) => {
    const commits = [...query.matchAll(/(\w+): object\(oid: "(\w+)"/g)].map(([, alias, hash]) => [
      alias,
      { associatedPullRequests: { nodes: [node(pullOf(hash))] } },
    ]);
    const counts = [...query.matchAll(/(\w+): search\(([^)]*)/g)].map(([, alias, words]) => [
      alias,
      { issueCount: words.includes('author:sam ') ? 0 : 3 },
    ]);
    const data = { repository: { ...repository, ...Object.fromEntries(commits) } };
    return answer(200, { data: { ...data, ...Object.fromEntries(counts) } });
  };
  forge.on(/^POST \/api\/graphql$/, reply, always);
}

test('500 commits take 11 requests on GitHub, though a hook has the release planned again', async () => {
  const config = { credits: true, scripts: { prerelease: 'git --version' } };
  const { repo, forge } = await onForge(project(), 'github', config);
  repo.git('tag', '-f', 'v1.0.0');
  const commit = (n) =>
    `commit refs/heads/main\ncommitter A <a@example.com> 1800000000 +0000\ndata <<.\nfix: part ${n}\n.\n`;
  const stream = Array.from({ length: 500 }, (_, n) => commit(n) + (n ? '' : 'from refs/tags/v1.0.0^0\n'));
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repo.dir, input: stream.join('') });
  answerQueries(forge, () => [7, 'sam']);
  await repo.job('next');
  await repo.job('status');
  expect(forge.requests).toEqual([]);
  await repo.job();
  expect(forge.requests).toHaveLength(11);
  expect(JSON.stringify(forge.requests.map(({ json }) => json))).not.toContain('@');
  const found = entries(repo.read('CHANGELOG.md'));
  expect(found.filter((entry) => /^part \d+ \(#7\) by @sam$/.test(entry))).toHaveLength(500);
  expect(found[0]).toBe('@sam made their first contribution in #7');
});

test('packages share the requests, a number is not repeated, and only a plain handle is shown', async () => {
  const { repo, forge } = await onForge(workspace(), 'github', { credits: true, workspaces: true });
  const pulls = new Map();
  const merge = (message, name, ...pull) =>
    pulls.set(repo.change(message, `packages/${name}`).git('rev-parse', 'HEAD').trim(), pull);
  merge('fix: seal (#12)', 'lid', 12, 'kim');
  merge('fix: see #130', 'pot', 13, '_kim_');
  merge('fix: drip', 'pot', 14, 'acme/<b>team');
  answerQueries(forge, (hash) => pulls.get(hash) ?? [1, 'kim']);
  expect(entries(await repo.job('notes')).filter((entry) => !entry.startsWith('update'))).toEqual([
    'drip (#14)',
    'seal (#12) by @kim',
    'see #130 (#13) by @\\_kim\\_',
  ]);
  expect(forge.requests).toHaveLength(2);
});

test("a release pull request's edits last beside the credits of later commits", async () => {
  const { repo, forge, remote } = await onForge(project(), 'github', { credits: true });
  const pulls = new Map();
  const merge = (message, ...pull) => {
    pulls.set(repo.land(message).git('rev-parse', 'HEAD').trim(), pull);
    return repo;
  };
  answerQueries(forge, (hash) => pulls.get(hash) ?? [1, 'kim']);
  merge('fix: seal teh lid', 12, 'sam');
  await merge('fix: a secret', 13, 'kim').job('release-pr');
  repo.editProposal({
    'CHANGELOG.md': (text) =>
      text
        .replace('teh', 'the')
        .replace(/.*a secret.*\n/, '')
        .replace('made their', 'sent their'),
  });
  await merge('fix: stop drip', 14, 'sam').job('release-pr');
  await merge('feat: add whistle', 15, 'kim').job('release-pr');
  for (const text of [remote.git('show', 'tagwright/main:CHANGELOG.md'), forge.pulls[0].body])
    expect(entries(text)).toEqual([
      '@sam sent their first contribution in #12',
      'add whistle (#15) by @kim',
      'seal the lid (#12) by @sam',
      'stop drip (#14) by @sam',
    ]);
});

test('GitLab is asked only about the commits that its list leaves open', async () => {
  const { repo, forge } = await onForge(project(), 'gitlab', { credits: true });
  repo.git('tag', '-f', 'v1.0.0');
  const [below, sha] = ['fix: seal', 'fix: drip'].map((text) =>
    repo.change(text).git('rev-parse', 'HEAD').trim(),
  );
  const request = { iid: 5, sha, state: 'merged', web_url: `${forge.web}/5`, author: { username: 'sam' } };
  forge.on(/merge_requests/, () => answer(200, [request]), always);
  const expected = ['@sam made their first contribution in !5', 'drip (!5) by @sam', 'seal (!5) by @sam'];
  expect(entries(await repo.job('notes'))).toEqual(expected);
  expect(forge.requests.map(({ url }) => url.pathname.split('/').at(-2))).toEqual([
    'acme%2Fkettle',
    below,
    'acme%2Fkettle',
  ]);
  repo.git('tag', 'v1.0.1');
  expect(entries(await repo.job('notes', '1.0.1'))).toEqual(expected);
});

test.for([
  ['no token', (repo) => (repo.env = {}), 'pull-requests: read'],
  ['no permission', (_, forge) => forge.fail(/graphql/, 403, always), 'pull-requests: read'],
  [
    'a rate limit',
    (_, forge) => forge.fail(/graphql/, 429, { ...always, headers: { 'retry-after': '60' } }),
    '429',
  ],
])('with %s, a release warns once and uses what the commits say', async ([, spoil, words]) => {
  const config = { credits: true, scripts: { prerelease: 'git --version' } };
  const { repo, forge } = await onForge(project(), 'github', config);
  const by = (address, message) =>
    repo.git('commit', '--allow-empty', '-m', message, `--author=A <${address}>`);
  by('1+kim@users.noreply.elsewhere.example', 'fix: drip (#3)');
  repo.switch('-c', 'topic');
  by('1+sam@users.noreply.127.0.0.1', 'fix: seal');
  repo.switch('main').git('merge', '--no-ff', '-m', 'Merge pull request #4 from sam/topic', 'topic');
  spoil(repo, forge);
  const output = await repo.job();
  expect(output.match(/^warning.*/gm)).toEqual([expect.stringContaining(words)]);
  expect(output).not.toContain('noreply');
  expect(entries(repo.read('CHANGELOG.md'))).toEqual(['drip (#3)', 'seal (#4) by @sam']);
});

test('Ctrl-C stops `release-pr` while it waits for credits', async () => {
  skipWithout('signals and ps');
  const { repo, forge } = await onForge(project().change('fix: seal'), 'github', { credits: true });
  forge.on(/graphql/, () => (run.child.kill('SIGINT'), run.ended));
  const run = repo.start('release-pr');
  expect((await run.ended).output).not.toContain('Credits');
  expect(forge.requests).toHaveLength(1);
});
