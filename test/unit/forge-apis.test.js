import { describe, expect, test } from 'vitest';
import { connectionFor } from '../../src/forges/connection.js';
import { ForgeHttp } from '../../src/publish/http.js';
import { FORGE_KINDS, serveForge } from '../support/forge.js';
import { project } from '../support/repo.js';

const QUICK = { patience: 5000, pauses: [1, 1, 1], longestWait: 2000 };

async function connect(kind, timing = {}, signal = new AbortController().signal) {
  const remote = project().withRemote();
  remote.git('branch', 'release/next', 'main');
  const forge = await serveForge(kind, remote.dir);
  const connection = connectionFor({ apiUrl: forge.apiUrl, remoteUrls: [forge.web] }, forge.env);
  const said = [];
  const reporter = { info: (text) => said.push(text), progress() {} };
  const http = new ForgeHttp(connection, reporter, signal, { ...QUICK, ...timing });
  const { api, repository } = connection;
  return { forge, said, pulls: api.pullRequests(http, repository), releases: api.releases(http, repository) };
}

describe.each(FORGE_KINDS)('pull requests on %s', (kind) => {
  const branches = { head: 'release/next', base: 'main' };
  const text = { title: 'chore(release): 1.1.0', body: 'Notes' };

  test('one is opened, found, updated and closed', async () => {
    const { forge, pulls } = await connect(kind);
    expect(await pulls.find('release/next', 'main')).toBeUndefined();
    const opened = await pulls.open('release/next', 'main', text);
    expect(opened).toEqual({ number: 1, url: expect.stringContaining(forge.web), ...text });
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
