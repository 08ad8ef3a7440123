import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORGE_KINDS, serveForge, TOKEN } from '../support/forge.js';
import { answer, serve, serveProxy, sha256 } from '../support/forges/server.js';
import { holds, js, skipWithout } from '../support/platform.js';
import { folder } from '../support/repo.js';

const ASSETS = { forge: { assets: ['out/*.zip'] } };
const CREATE = /^POST .*\/releases$/;
const UPLOAD = /^POST .*\/assets\?|^PUT .*\/generic\//;
const WHOLE = [
  { name: 'a.zip', size: 1, sha256: sha256('a'), state: 'uploaded' },
  { name: 'b.zip', size: 2, sha256: sha256('bb'), state: 'uploaded' },
];
const SHELF = {
  run: js(String.raw`if (fs.existsSync('../closed')) process.exit(1);
    fs.appendFileSync('../shelf', process.env.TAGWRIGHT_VERSION + '\n')`),
  check: holds('../shelf', 'TAGWRIGHT_VERSION'),
};

/** 1.0.0 is on the remote, a fix waits for its release, and two files are built. */
async function hosted(kind, targets = { forge: true }, more = {}) {
  const repo = folder().init();
  const forge = await serveForge(kind, repo.outside('remote.git'));
  repo.manifest('1.0.0', { repository: forge.web }).config({ apiUrl: forge.apiUrl, targets, ...more });
  repo.write({ '.gitignore': 'out\n', 'out/a.zip': 'a', 'out/b.zip': 'bb' });
  const remote = repo.commit('chore: start').tag('v1.0.0').withRemote();
  repo.change('fix: stop the leak').env = { ...forge.env };
  return { repo, forge, remote };
}

async function ok(repo, ...args) {
  const { status, output } = await repo.start(...args).ended;
  expect(status, output).toBe(0);
  expect(output).not.toContain('sesame');
  return output;
}

async function fails(repo, code, ...args) {
  const { status, output } = await repo.start(...args).ended;
  expect(output).toMatch(new RegExp(`^error \\[${code}\\]: [^]+^hint: .`, 'm'));
  expect(output).not.toContain('sesame');
  expect(status).toBeGreaterThan(0);
  return output;
}

async function itemsOf(repo, ...args) {
  const output = await ok(repo, ...args, '--json');
  return JSON.parse(output.slice(output.search(/^\{/m), output.lastIndexOf('}') + 1)).items;
}

const statuses = (items) => items.map(({ target, status }) => `${target} ${status}`);

test("a commit's text mentions no team on the release's page, and the changelog has it as written", async () => {
  const { repo, forge } = await hosted('github');
  await ok(repo.change('fix: ask @acme/ops about `@acme/lid`'), '--publish');
  expect(forge.releases[0].body).toContain('ask @\u200bacme/ops about `@acme/lid`');
  expect(repo.read('CHANGELOG.md')).toContain('ask @acme/ops about');
});

describe.each(FORGE_KINDS)('on %s', (kind) => {
  test('a release comes out with its notes and assets, and a second run finds nothing to do', async () => {
    const { repo, forge, remote } = await hosted(kind, ASSETS);
    const title = { github: 'GitHub', gitlab: 'GitLab', gitea: 'Gitea' }[kind];
    expect(await ok(repo, '--publish', '--dry-run')).toMatch(new RegExp(`1\\.0\\.1 +${title} +pending`));
    const items = await itemsOf(repo, '--publish');
    expect(remote.git('tag')).toBe('v1.0.0\nv1.0.1');
    expect(forge.releases).toMatchObject([
      { tag: 'v1.0.1', draft: false, prerelease: false, latest: true, tagWasPushed: true, assets: WHOLE },
    ]);
    expect(forge.releases[0].body).toContain('stop the leak');
    expect(forge.writes.at(-1)).toMatch(kind === 'gitlab' ? CREATE : /^PATCH/);
    expect(statuses(items)).toEqual(['push done', 'forge done']);
    expect(items[1].url).toMatch(new RegExp(`^${forge.web}/.*/v1.0.1$`));

    const { writes } = forge;
    const again = await itemsOf(repo, 'publish');
    expect(again).toEqual(items.map((item) => ({ ...item, status: 'already' })));
    expect(forge.writes).toEqual(writes);
  });

  test('a lost answer makes no twin of a release or an asset', async () => {
    const { repo, forge } = await hosted(kind, ASSETS);
    forge.lose(CREATE, 502).lose(UPLOAD, 400);
    await ok(repo, '--publish');
    expect(forge.releases).toMatchObject([{ draft: false, assets: WHOLE }]);
    expect(forge.writes.filter((line) => CREATE.test(line) || UPLOAD.test(line))).toHaveLength(3);
  });

  test('a release that is out keeps its text and assets, and gets those that it lacks', async () => {
    const { repo, forge } = await hosted(kind, ASSETS);
    repo.ok();
    forge.addRelease({ tag: 'v1.0.1', body: 'Edited', assets: [{ name: 'a.zip', size: 7 }] });
    await ok(repo, 'publish');
    expect(forge.releases).toMatchObject([{ body: 'Edited', assets: [{ size: 7 }, WHOLE[1]] }]);
  });

  test("in the forge's CI, its variables name the API and the repository", async () => {
    const { repo, forge } = await hosted(kind, ASSETS, { apiUrl: undefined });
    const actions = {
      GITHUB_ACTIONS: 'true',
      GITHUB_API_URL: forge.apiUrl,
      GITHUB_SERVER_URL: forge.origin,
      GITHUB_REPOSITORY: 'acme/kettle',
      GITHUB_TOKEN: TOKEN,
    };
    repo.env = {
      github: actions,
      gitea: { ...actions, GITEA_ACTIONS: 'true' },
      gitlab: {
        GITLAB_CI: 'true',
        CI_API_V4_URL: forge.apiUrl,
        CI_PROJECT_ID: '42',
        CI_JOB_TOKEN: forge.jobToken,
      },
    }[kind];
    await ok(repo, '--publish');
    expect(forge.releases).toMatchObject([{ draft: false, assets: WHOLE }]);
  });
});

describe('what is published when', () => {
  test('a plain release and a dry run change nothing out there', async () => {
    const { repo, forge, remote } = await hosted('github', { shelf: SHELF, ...ASSETS });
    await ok(repo);
    expect(forge.requests).toEqual([]);
    const before = repo.state();
    const items = await itemsOf(repo, 'publish', '--dry-run');
    expect(statuses(items)).toEqual(['push pending', 'shelf pending', 'forge pending']);
    expect([repo.state(), forge.writes, remote.git('tag')]).toEqual([before, [], 'v1.0.0']);
    expect(repo.has('../shelf')).toBe(false);
  });

  test('the hosted release waits for a target that failed, and another clone finishes both', async () => {
    const { repo, forge } = await hosted('gitlab', { shelf: SHELF, forge: true });
    await fails(repo.write({ '../closed': '' }), 'PUBLISH_FAILED', '--publish');
    expect([repo.tagsHere, forge.releases]).toEqual([['v1.0.1'], []]);
    repo.remove('../closed').git('clone', '-q', '../remote.git', '../other');
    await ok(Object.assign(repo.at('../other'), { env: forge.env }), 'publish');
    expect(forge.releases).toMatchObject([{ body: expect.stringContaining('stop the leak') }]);
    expect(repo.read('../shelf')).toBe('1.0.1\n');
  });

  test('a prerelease is marked as one', async () => {
    const { repo, forge } = await hosted('github', ASSETS);
    await ok(repo, '--publish', '-p', 'beta');
    expect(forge.releases).toMatchObject([{ tag: 'v1.0.1-beta.0', prerelease: true, latest: false }]);
  });

  test('a backport is not the latest', async () => {
    const { repo, forge } = await hosted('github', ASSETS);
    await ok(repo.change('feat!: a new spout'), '--publish');
    repo.switch('-c', '1.x', 'v1.0.0').git('push', '-qu', 'origin', '1.x');
    await ok(repo.change('fix: the old spout'), '--publish');
    expect(forge.releases).toMatchObject([
      { tag: 'v2.0.0', latest: true },
      { tag: 'v1.0.1', latest: false, draft: false },
    ]);
  });

  test('long notes are cut at a line, with a link to the rest', async () => {
    const { repo, forge } = await hosted('github');
    await ok(repo.change(`feat: a\n\nBREAKING CHANGE: ${'the lid is new\n'.repeat(10_000)}`), '--publish');
    expect(forge.releases[0].body.split('\n').slice(-3)).toEqual([
      expect.stringMatching(/^ *the lid is new$/),
      '',
      `The rest is in [CHANGELOG.md](${forge.web}/blob/v2.0.0/CHANGELOG.md).`,
    ]);
  });
});

describe('drafts', () => {
  test('`draft` leaves one, until it is taken out', async () => {
    const { repo, forge } = await hosted('github', { forge: { ...ASSETS.forge, draft: true } });
    await ok(repo, '--publish');
    expect(statuses(await itemsOf(repo, 'publish'))).toEqual(['push already', 'forge already']);
    expect(forge.releases).toMatchObject([{ draft: true, assets: WHOLE }]);
    await ok(repo.config({ apiUrl: forge.apiUrl, targets: ASSETS }), 'publish');
    expect(forge.releases).toMatchObject([{ draft: false, latest: true, assets: WHOLE }]);
  });

  test('GitLab has none, which is said before the release is made', async () => {
    const { repo } = await hosted('gitlab', { forge: { draft: true } });
    expect(await fails(repo, 'INVALID_CONFIG', '--publish')).toContain('GitLab has no draft');
    expect(repo.tagsHere).toEqual([]);
  });

  test.each([
    ['github', { size: 2, state: 'starter' }],
    ['github', { size: 2, sha256: sha256('xx') }],
    ['gitea', { size: 1 }],
  ])("a dead run's draft on %s is found on any page, and its asset %o is replaced", async (kind, broken) => {
    const { repo, forge } = await hosted(kind, ASSETS);
    const { id } = forge.addRelease({
      tag: 'v1.0.1',
      draft: true,
      assets: [WHOLE[0], { name: 'b.zip', ...broken }],
    });
    const others = ['v0.1.0', 'v0.2.0'].map((tag) => ({ ...forge.addRelease({ tag, draft: true }) }));
    forge.pageSize = 1;
    await ok(repo, '--publish');
    expect(forge.releases).toMatchObject([{ id, draft: false, assets: WHOLE }, ...others]);
    expect(forge.writes.filter((line) => UPLOAD.test(line))).toHaveLength(1);
  });

  test('a draft that Gitea publishes late is taken back, and stays one when an asset is refused', async () => {
    const { repo, forge } = await hosted('gitea', ASSETS);
    await ok(repo, '--push');
    forge.fail(/b\.zip$/, 413).lag = 3;
    expect(await fails(repo, 'PUBLISH_FAILED', 'publish')).toMatch(/asset b\.zip[^]+leave b\.zip out/);
    expect(forge.writes.map((line) => line.split(' ')[0])).toEqual(['POST', 'PATCH', 'POST', 'POST']);
    expect(forge.releases).toMatchObject([{ draft: true, assets: [WHOLE[0]] }]);
  });

  test("a twin that GitHub's lagging list has let through is deleted", async () => {
    const { repo, forge } = await hosted('github', ASSETS);
    forge.lose(CREATE).lag = 1;
    await ok(repo, '--publish');
    expect(forge.releases).toMatchObject([{ draft: false, assets: WHOLE }]);
  });
});

describe('the checks come before anything leaves', () => {
  test.each([
    ['an asset that matches no file', ['out/*.tgz'], 'FILE_MISSING', 'out/*.tgz matches no file'],
    ['an empty asset', ['out/[ap]*'], 'INVALID_CONFIG', 'out/py.typed is empty'],
    ['two assets with one name', ['out/**/a.zip'], 'INVALID_CONFIG', 'both be called a.zip'],
    ['two that the forge would give one name', ['out/c*'], 'INVALID_CONFIG', 'both be called c.d.zip'],
  ])('%s', async (_, assets, code, text) => {
    const { repo, forge, remote } = await hosted('github', { shelf: SHELF, forge: { assets } });
    repo.write({ 'out/arm/a.zip': 'a', 'out/c d.zip': 'c', 'out/c.d.zip': 'c', 'out/py.typed': '' }).ok();
    expect(await fails(repo, code, 'publish')).toContain(text);
    expect([forge.writes, remote.git('tag'), repo.has('../shelf')]).toEqual([[], 'v1.0.0', false]);
  });

  test.each([
    ['no token', {}, 'NO_TOKEN', 'GH_TOKEN or GITHUB_TOKEN'],
    [
      'a wrong token',
      { GH_TOKEN: 'old-sesame' },
      'FORGE_FAILED',
      'GH_TOKEN holds a token that is still valid',
    ],
  ])('with %s there is no release', async (_, env, code, text) => {
    const { repo } = await hosted('github');
    const before = repo.state();
    expect(await fails(Object.assign(repo, { env }), code, '--publish')).toContain(text);
    expect(repo.state()).toEqual(before);
  });
});

describe('rate limits', () => {
  test('a short one is waited for, and a long one is told', async () => {
    const { repo, forge } = await hosted('github', ASSETS);
    const reset = Math.round(Date.now() / 1000) + 3000;
    forge.fail(CREATE, 429, { times: 2, headers: { 'retry-after': '0' } });
    forge.fail(UPLOAD, 403, { headers: { 'retry-after': '0' } });
    forge.fail(/^PATCH/, 403, { headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset } });
    expect(await fails(repo, 'PUBLISH_FAILED', '--publish')).toMatch(
      /Waiting 1 second[^]+rate limit is over/,
    );
    expect(forge.releases).toMatchObject([{ draft: true, assets: WHOLE }]);
  });

  test('Ctrl-C ends the wait', async () => {
    skipWithout('signals and ps');
    const { repo, forge } = await hosted('gitlab');
    forge.fail(CREATE, 429, { headers: { 'retry-after': '200' } });
    const { child, ended } = repo.start('--publish');
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => text.includes('Waiting 20') && child.kill('SIGINT'));
    expect((await ended).output).toContain('error [INTERRUPTED]');
  });
});

describe('a token', () => {
  test.each(['--verbose', '--json'])(
    'is in no output under %s, no argument and no file, whoever echoes it',
    async (flag) => {
      skipWithout('sh as the shell');
      const loud = { run: 'echo "out $GH_TOKEN"; echo "err $GH_TOKEN" >&2' };
      const { repo, forge } = await hosted('github', { loud, ...ASSETS });
      const git = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
      repo.write({
        '../bin/git': `#!/bin/sh\necho "$@" >> '${repo.outside('arguments')}'\nexec '${git}' "$@"\n`,
      });
      chmodSync(repo.outside('bin/git'), 0o755);
      repo.env.PATH = repo.outside('bin') + delimiter + process.env.PATH;
      repo.env.GITHUB_OUTPUT = repo.outside('outputs');

      // The second one is where a long message is cut.
      forge.fail(UPLOAD, 400, { body: { message: `${TOKEN} ${'.'.repeat(270)}${TOKEN}` } });
      const failed = await repo.start('--publish', flag).ended;
      expect(failed.output).toMatch(/answered 400 .*\*\*\*/);
      expect(failed.output).toContain('err ***');
      expect(failed.output).not.toContain('open-');

      forge.web += `/${TOKEN}`;
      await ok(repo, 'publish', flag);
      expect(repo.read('../arguments')).toContain('push');
      expect(() => repo.follow('! grep -rq sesame ..')).not.toThrow();
    },
  );

  test('goes to no host that only the manifest names', async () => {
    const { repo, forge } = await hosted('github', undefined, { apiUrl: undefined, forge: 'github' });
    expect(await fails(repo, 'INVALID_CONFIG', '--publish')).toContain('apiUrl');
    expect(forge.requests).toEqual([]);
  });

  test.each([
    ['a question', 'gitlab', /^GET/, 302, 'FORGE_FAILED'],
    ['a new release', 'gitea', CREATE, 307, 'PUBLISH_FAILED'],
    ['an upload', 'github', UPLOAD, 307, 'PUBLISH_FAILED'],
  ])('does not follow the redirect of %s to another host', async (_, kind, match, status, code) => {
    const { repo, forge } = await hosted(kind, ASSETS);
    const arrived = [];
    const other = await serve((request) => (arrived.push(request), answer(200, {})));
    forge.fail(match, status, { times: Infinity, headers: { location: `${other.origin}/elsewhere` } });
    expect(await fails(repo, code, '--publish')).toContain('redirects');
    expect(arrived).toEqual([]);
    expect(forge.requests.filter((request) => request.status === status)).toHaveLength(1);
  });

  test('is not shown to the proxy of HTTPS_PROXY', async () => {
    const { repo, forge } = await hosted('github');
    const proxy = await serveProxy();
    Object.assign(repo.env, proxy.env);
    const apiUrl = forge.apiUrl.replace('http:', 'https:');
    expect(await fails(repo, 'FORGE_FAILED', '--publish', `--api-url=${apiUrl}`)).toMatch(/proxy.*403/i);
    expect(proxy.tunnels.map(({ url }) => url)).toEqual([new URL(apiUrl).host]);
    expect(JSON.stringify(proxy.tunnels)).not.toContain('sesame');
  });
});

test('a draft that lacks its assets is unfinished, and assets of a later commit are named', async () => {
  const { repo, forge } = await hosted('github', { forge: { ...ASSETS.forge, draft: true } });
  await ok(repo, '--publish', '--targets.forge.assets=[]');
  expect(await ok(repo.change('feat: later'), 'publish')).toMatch(/^warning: .* changed after v1\.0\.1/m);
  expect(forge.releases).toMatchObject([{ draft: true, assets: WHOLE }]);
});

test('a release that lacks an asset which it can no longer get is not called published', async () => {
  const { repo, forge } = await hosted('github', ASSETS);
  await ok(repo, '--push');
  forge.addRelease({ tag: 'v1.0.1', assets: [WHOLE[0]] });
  forge.immutable = true;
  expect(await ok(repo, 'publish')).toContain('v1.0.1 lacks b.zip, and is immutable');
  forge.immutable = false;
  expect(await ok(repo, 'publish', '--targets.forge.assets=out/*.tgz')).toContain('v1.0.1 lacks out/*.tgz');
  expect(forge.writes).toEqual([]);
});
