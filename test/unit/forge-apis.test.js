import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { connectionFor } from '../../src/forges/connection.js';
import { ForgeHttp } from '../../src/system/http/client.js';
import { withoutSecrets } from '../../src/system/secrets.js';
import { FORGE_KINDS, serveForge } from '../support/forge.js';
import { answer, serve, serveProxy, sha256 } from '../support/forges/server.js';
import { skipWithout } from '../support/platform.js';
import { folder, project } from '../support/repo.js';

const QUICK = { patience: 5000, pauses: [1, 1, 1], longestWait: 2000 };

const NEVER = () => new Promise(() => {});

afterEach(() => vi.unstubAllEnvs());

function client(apiUrl, env = { GH_TOKEN: 'sesame' }, timing = {}) {
  const connection = connectionFor({ apiUrl, remoteUrls: [new URL('/acme/kettle', apiUrl).href] }, env);
  const said = [];
  const stop = new AbortController();
  const reporter = { info: (text) => said.push(text), progress() {} };
  const http = new ForgeHttp(connection, reporter, stop.signal, { ...QUICK, ...timing });
  const { api, repository } = connection;
  return {
    http,
    api,
    said,
    stop,
    pulls: api.pullRequests(http, repository),
    releases: api.releases(http, repository),
  };
}

async function connect(kind, timing) {
  const remote = project().tag('@acme/lid@1.0.0+b.1').withRemote();
  remote.git('branch', 'release/next', 'main');
  const forge = await serveForge(kind, remote.dir);
  return { forge, ...client(forge.apiUrl, forge.env, timing) };
}

function asset(name, content = name) {
  const path = folder().write({ file: content }).path('file');
  return { name, path, size: Buffer.byteLength(content), sha256: async () => sha256(content) };
}

function wanted(more) {
  const flags = { isPrerelease: false, isLatest: true, staysDraft: false };
  return { tag: 'v1.0.0', name: 'kettle', version: '1.0.0', body: 'Notes', assets: [], ...flags, ...more };
}

describe.each(FORGE_KINDS)('pull requests on %s', (kind) => {
  const branches = { head: 'release/next', base: 'main' };
  const text = { title: 'chore(release): 1.1.0', body: 'Notes' };

  test('one is opened, found, updated and closed', async () => {
    const { forge, pulls } = await connect(kind);
    expect(await pulls.find('release/next', 'main')).toBeUndefined();
    const opened = await pulls.open('release/next', 'main', text);
    expect(opened).toEqual({
      number: 1,
      url: expect.stringContaining(forge.web),
      ...text,
      base: 'main',
      labels: [],
    });
    expect(await pulls.find('release/next', 'main')).toEqual(opened);
    await pulls.update(1, { title: 'New', body: 'More' });
    await pulls.close(1);
    expect(forge.pulls).toEqual([{ number: 1, state: 'closed', ...branches, title: 'New', body: 'More' }]);
    expect(await pulls.find('release/next', 'main')).toBeUndefined();
  });

  test("a fork's, a closed one and those of other branches are passed over, on any page", async () => {
    const { forge, pulls } = await connect(kind);
    forge.pageSize = 1;
    for (const other of [{}, { fork: true }, { state: 'closed' }, { base: '1.x' }, { head: 'topic' }])
      forge.addPull({ ...branches, ...other });
    expect(await pulls.find('release/next', 'main')).toMatchObject({ number: 1, body: '' });
  });

  test('neither a lost answer nor a second opening makes two', async () => {
    const { forge, pulls } = await connect(kind);
    forge.lose(/^POST/);
    expect(await pulls.open('release/next', 'main', text)).toMatchObject({ number: 1 });
    expect(forge.writes).toHaveLength(1);
    expect(await pulls.open('release/next', 'main', text)).toMatchObject({ number: 1 });
    expect(forge.pulls).toHaveLength(1);
  });
});

describe.each(FORGE_KINDS)('releases on %s', (kind) => {
  test('odd tags and file names arrive, and are found again', async () => {
    const { forge, api, releases } = await connect(kind);
    const names = ['thé "vert" #1 & 100%.zip', 'a+b@2~rc.tar.gz', '.hidden'].map(api.assetName);
    const tag = '@acme/lid@1.0.0+b.1';
    const release = wanted({
      tag,
      name: '@acme/lid',
      version: '1.0.0+b.1',
      assets: names.map((name) => asset(name)),
    });
    await releases.finish(release);
    expect(forge.releases).toMatchObject([
      { tag, assets: names.map((name) => ({ name, sha256: sha256(name) })) },
    ]);
    expect(await releases.find(tag)).toMatchObject({ isDraft: false, assets: names });
  });

  test('a refused upload is told with its status', async () => {
    const { forge, releases } = await connect(kind);
    for (const status of [401, 413]) {
      forge.fail(/a\.zip$/, status);
      await expect(releases.finish(wanted({ assets: [asset('a.zip')] }))).rejects.toThrow(
        new RegExp(`answered ${status} .* for the asset a\\.zip`),
      );
    }
  });

  test('a release whose answer never comes is looked for, and not made again', async () => {
    const { forge, releases } = await connect(kind, { patience: 300 });
    forge.on(/^POST/, NEVER, { after: true });
    await releases.finish(wanted());
    expect([forge.releases.length, forge.writes.length]).toEqual([1, 1]);
  });
});

describe("GitHub's drafts", () => {
  test('are looked for on the first pages only', async () => {
    const { forge, releases } = await connect('github');
    forge.pageSize = 1;
    for (let number = 0; number < 6; number++) forge.addRelease({ tag: `nightly-${number}` });
    expect(await releases.find('v1.0.0')).toBeUndefined();
    expect(forge.requests.filter(({ line }) => line.includes('/releases?'))).toHaveLength(3);
  });

  test("a dead run's that the list showed too late is deleted, and a person's stays", async () => {
    const { forge, releases } = await connect('github');
    const draft = { tag: 'v1.0.0', draft: true, body: 'Notes' };
    const late = [{ assets: [{ name: 'a.zip' }] }, { body: 'Mine' }, { assets: [{ name: 'mine.zip' }] }];
    forge.on(/^POST .*releases$/, () => late.forEach((each) => forge.addRelease({ ...draft, ...each })));
    await releases.finish(wanted({ assets: [asset('a.zip')] }));
    expect(forge.releases).toMatchObject([late[1], late[2], { draft: false }]);
  });

  test("a list that failed for one release doesn't fail the next", async () => {
    const { forge, releases } = await connect('github');
    await releases.find('v1.0.0');
    forge.fail(/^POST/, 502).fail(/releases\?/, 400);
    await expect(releases.finish(wanted())).rejects.toThrow('400');
    await releases.finish(wanted({ tag: '@acme/lid@1.0.0+b.1' }));
    expect(forge.releases).toHaveLength(1);
  });

  test('an upload that broke off makes room for the next try', async () => {
    const { forge, releases } = await connect('github');
    forge.on(/assets\?/, () => {
      forge.addAsset(forge.releases[0], { name: 'a.zip', state: 'starter' });
      return answer(502, 'Bad Gateway');
    });
    forge.immutable = true;
    await releases.finish(wanted({ assets: [asset('a.zip')] }));
    expect(forge.releases).toMatchObject([{ draft: false, assets: [{ state: 'uploaded' }] }]);
    expect(await releases.find('v1.0.0')).toMatchObject({ isLocked: true });
  });
});

describe('HTTP', () => {
  async function serving(handle, timing) {
    const requests = [];
    const { origin, server } = await serve((request) => handle(request, requests.push(request)));
    return { origin, server, requests, ...client(`${origin}/api/v3`, undefined, timing) };
  }

  test('a silent server is asked four times', async () => {
    const { http, requests } = await serving(NEVER, { patience: 200 });
    await expect(http.get('/x')).rejects.toThrow('could not be reached for GET /x: no answer in 0.2 seconds');
    expect(requests).toHaveLength(4);
  });

  test('an answer that stops halfway times out, and one that trickles does not', async () => {
    const { http, server } = await serving(NEVER, { patience: 300, pauses: [] });
    server.on('request', async ({ url }, response) => {
      response.write('[');
      if (url.endsWith('stops')) return;
      for (let count = 0; count < 12; count++) await sleep(50, response.write('1,'));
      response.end('1]');
    });
    await expect(http.get('/stops')).rejects.toThrow('no answer in');
    expect(await http.get('/trickles')).toHaveLength(13);
  });

  test('a server error is tried again, and a refusal is not', async () => {
    const { http, requests } = await serving((_, count) =>
      answer([503, 500, 200, 400][count - 1], { count }),
    );
    expect(await http.get('/x')).toEqual({ count: 3 });
    await expect(http.get('/x')).rejects.toThrow('answered 400');
    expect(requests).toHaveLength(4);
  });

  test.each([
    ['a web page', '<html>'],
    ['no list', { message: 'Hello' }],
  ])('an answer that is %s points at apiUrl', async (_, body) => {
    const { http } = await serving(() => answer(200, body));
    await expect(http.list('/x')).rejects.toMatchObject({ code: 'FORGE_FAILED', hint: 'Check apiUrl.' });
  });

  const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
  test.each([
    ['retry-after', 429, () => ({ 'retry-after': 100 }), 100],
    [
      'retry-after as a date',
      429,
      () => ({ 'retry-after': new Date(inSeconds(100) * 1000).toUTCString() }),
      100,
    ],
    ['the reset', 403, () => ({ 'x-ratelimit-remaining': 0, 'x-ratelimit-reset': inSeconds(100) }), 100],
    ['a reset in seconds from now', 429, () => ({ 'ratelimit-reset': 100 }), 100],
    ['a minute without a header', 429, () => ({}), 60],
    [
      'a minute when another limit is meant',
      429,
      () => ({ 'x-ratelimit-remaining': 9, 'x-ratelimit-reset': inSeconds(3000) }),
      60,
    ],
  ])('a rate limit waits for %s', async (_, status, headers, seconds) => {
    const { http, said, stop } = await serving(() => answer(status, {}, headers()), { longestWait: 300_000 });
    const ended = http.get('/x').catch(() => said.push('Ended'));
    await vi.waitUntil(() => said.length, { interval: 5, timeout: 5000 });
    stop.abort();
    await ended;
    expect(Math.abs(/Waiting (\d+)/.exec(said[0])?.[1] - seconds)).toBeLessThan(3);
  });

  test('rate limits are not waited for without end', async () => {
    const { http, requests } = await serving(() => answer(429, {}, { 'retry-after': 0 }));
    await expect(http.get('/x')).rejects.toMatchObject({ status: 429 });
    expect(requests).toHaveLength(6);
  });

  test('a redirect on the same host is followed', async () => {
    const { http } = await serving(({ url, json }) =>
      url.pathname === '/moved' ? answer(201, json) : answer(307, {}, { location: '/moved' }),
    );
    expect(await http.send('POST', '/x', { json: { a: 1 } })).toEqual({ a: 1 });
  });

  test('of a link to another host, only the page is taken', async () => {
    const other = await serving(() => answer(200, ['other']));
    const { http } = await serving(({ url }) =>
      url.search ? answer(200, [2]) : answer(200, [1], { link: `<${other.origin}/x?page=2>; rel="next"` }),
    );
    expect([await http.list('/x'), other.requests]).toEqual([[1, 2], []]);
  });

  /** The server speaks no TLS, so a connection is all that it can see. */
  async function behindProxy(variables) {
    const [proxy, { origin, server }] = [await serveProxy(), await serving(NEVER)];
    const seen = { direct: 0, tunnels: proxy.tunnels };
    server.on('connection', () => seen.direct++);
    // On Windows two spellings are one variable, so the order counts.
    for (const [name, value] of [proxy.env, variables(proxy.origin)].flatMap(Object.entries))
      vi.stubEnv(name, value);
    // The first request through a proxy loads undici, which takes seconds on a slow machine.
    const timing = { pauses: [], patience: 60_000 };
    const { http } = client(`${origin.replace('http:', 'https:')}/api/v3`, undefined, timing);
    await expect(http.get('/x')).rejects.toMatchObject({ code: 'FORGE_FAILED' });
    return seen;
  }

  test.each([
    ['HTTPS_PROXY', () => ({})],
    ['https_proxy', (origin) => ({ HTTPS_PROXY: undefined, https_proxy: origin })],

    ['an address without a scheme', (origin) => ({ HTTPS_PROXY: new URL(origin).host })],
    ['HTTPS_PROXY, where NO_PROXY names others', () => ({ NO_PROXY: '.internal' })],
  ])('the proxy is taken from %s', async (_, variables) => {
    expect(await behindProxy(variables)).toMatchObject({ direct: 0, tunnels: [{}] });
  });

  test('the proxy is taken from HTTPS_PROXY beside an empty https_proxy', async () => {
    skipWithout('variables whose names differ only in case');
    expect(await behindProxy(() => ({ https_proxy: '' }))).toMatchObject({ direct: 0, tunnels: [{}] });
  });

  test.each(['.internal,127.0.0.1', '*'])('NO_PROXY=%s goes around the proxy', async (NO_PROXY) => {
    expect(await behindProxy(() => ({ NO_PROXY }))).toEqual({ direct: 1, tunnels: [] });
  });
});

test('a token that has another in it is hidden whole', () => {
  vi.stubEnv('GH_TOKEN', 'sesame').stubEnv('GITLAB_TOKEN', 'open-sesame-4711');
  expect(withoutSecrets('open-sesame-4711, sesame')).toBe('***, ***');
});
