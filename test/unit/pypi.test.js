import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesOn, indexFor } from '../../src/ecosystems/python/package-index.js';
import { pypiRegistry } from '../../src/ecosystems/python/publish.js';
import { madeUpPath } from '../support/platform.js';

const [A, B] = ['https://a.example/up', 'https://b.example/up'];
const PYPI = ['https://upload.pypi.org/legacy/', 'https://pypi.org/simple'];
const TEST_PYPI = ['https://test.pypi.org/legacy/', 'https://test.pypi.org/simple'];
const [WHEEL, SDIST] = ['my_kettle-1.1.0b0-py3-none-any.whl', 'my_kettle-1.1.0b0.tar.gz'];
const PROJECT = '[project]\nname = "My.Kettle"\n';

const entry = (name, publishUrl, url = `${publishUrl}/list`) =>
  `[[tool.uv.index]]\nname = "${name}"\nurl = "${url}"\npublish-url = "${publishUrl}"\n`;
const page = (...files) => ({
  status: 200,
  text: files.map((file) => `<a href="x#sha256=0" data-requires-python="&gt;=3">${file}</a><br>`).join('\n'),
});

/** Tools that run nothing and call nobody. `files` are relative to /repo, and every build gives `built`. */
function fakeTools({ files = {}, env = {}, get = () => page(), built = [SDIST, WHEEL], upload } = {}) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [madeUpPath('/repo', name), text]));
  const at = (path) => ({
    has: (name) => texts.has(madeUpPath(path, name)),
    read: (name, look) => (at(path).has(name) ? look(texts.get(madeUpPath(path, name))) : undefined),
    glob: (patterns) => [...(path === '/out' ? built : patterns)],
    matches: () => false,
    gitName: (name) => name,
  });
  const [uploads, requests] = [[], []];
  return {
    ...{ env, home: '/home', folder: at, scratchFolder: () => '/out', require() {}, uploads, requests },
    get: async (...request) => get(requests.push(request)),
    async run(program, [command, file], call) {
      if (command === 'publish') uploads.push({ file: basename(file), env: call.env });
      return (command === 'publish' && upload?.(file)) || { ok: true, output: '' };
    },
  };
}

async function artifactOf(given = {}, source = {}) {
  const tools = fakeTools({ ...given, files: { 'pyproject.toml': PROJECT, ...given.files } });
  const whole = { folder: '/repo', checkout: '/repo', version: '1.1.0-beta.0', isAlone: true, ...source };
  const artifacts = await pypiRegistry.artifactsOf(whole, given.options ?? { publishUrl: A }, tools);
  return { ...tools, ...artifacts[0], artifacts };
}

describe('the index', () => {
  const inProject = (text) => ({ 'pyproject.toml': text });
  const ofA = [A, `${A}/simple`];

  test.each([
    ['nothing', {}, PYPI],
    ['the options', { options: { publishUrl: A, checkUrl: B }, env: { UV_PUBLISH_URL: B } }, [A, B]],
    ['a variable', { env: { UV_PUBLISH_URL: A }, files: inProject(`tool.uv.publish-url = "${B}"`) }, ofA],
    ['TestPyPI', { options: { publishUrl: TEST_PYPI[0] } }, TEST_PYPI],
    ['tool.uv', { files: inProject(`[tool.uv]\npublish-url = "${A}"\ncheck-url = "${B}"`) }, [A, B]],
    ['uv.toml', { files: { 'uv.toml': `publish-url = "${A}"`, ...inProject(entry('b', B)) } }, ofA],
    ['a folder above', { files: { '/uv.toml': `publish-url = "${A}"` } }, ofA],
    ["the user's file", { files: { '/home/.config/uv/uv.toml': `publish-url = "${A}"` } }, ofA],
    [
      'a named file',
      { env: { UV_CONFIG_FILE: 'ci.toml' }, files: { 'ci.toml': `publish-url = "${A}"` } },
      ofA,
    ],
    ['UV_NO_CONFIG', { env: { UV_NO_CONFIG: '1' }, files: inProject(entry('a', A)) }, PYPI],
    ['the one entry', { files: inProject(entry('test', ...TEST_PYPI) + entry('a', A)) }, [A, `${A}/list`]],
    ['an entry for TestPyPI', { files: inProject(entry('test', ...TEST_PYPI)) }, PYPI],
    [
      'a name',
      { env: { UV_PUBLISH_INDEX: 'b' }, files: inProject(entry('a', A) + entry('b', B)) },
      [B, `${B}/list`],
    ],
    [
      "another's check",
      { options: { publishUrl: A }, env: { UV_PUBLISH_URL: B, UV_PUBLISH_CHECK_URL: B } },
      ofA,
    ],
    [
      "PyPI's check",
      { env: { UV_PUBLISH_URL: A }, files: inProject(`tool.uv.check-url = "${PYPI[1]}"`) },
      ofA,
    ],
  ])('by %s', (_, given, expected) => {
    const { publishUrl, checkUrl } = indexFor('/repo', given.options ?? {}, fakeTools(given));
    expect([publishUrl, checkUrl]).toEqual(expected);
  });

  test.each([
    [{ files: inProject(entry('a', A) + entry('b', B)) }, /Several/],
    [{ env: { UV_PUBLISH_INDEX: 'c' } }, /no such index/],
    [{ env: { UV_PUBLISH_URL: 'a.example' } }, /no web address/],
  ])('is refused for %j', (given, message) => {
    expect(() => indexFor('/repo', {}, fakeTools(given))).toThrow(message);
  });

  test.each([
    ['https://a.example/s/', { UV_PUBLISH_TOKEN: 't' }, '__token__:t'],
    ['https://a.example/s', { UV_PUBLISH_USERNAME: 'u', UV_PUBLISH_PASSWORD: 'p' }, 'u:p'],
    ['https://b.example/s', { UV_PUBLISH_TOKEN: 't' }, undefined],
    ['https://b.example/s', { UV_INDEX_MY_OWN_USERNAME: 'u', UV_INDEX_MY_OWN_PASSWORD: 'p' }, 'u:p'],
    ['https://u:p%40@b.example/s', {}, 'u:p@'],
    ['https://c.example/s', {}, 'cu:cp'],
  ])('at %s is read, given %j, with the login %s', async (checkUrl, env, login) => {
    const netrc = 'machine c.example\n  login cu\n  password cp\nmachine d.example login du password dp\n';
    const tools = fakeTools({ env, files: { '/home/.netrc': netrc } });
    await filesOn({ name: 'my-own', publishUrl: A, checkUrl }, 'lid', tools);
    expect(tools.requests).toEqual([[`${new URL(checkUrl).origin}/s/lid/`, login]]);
  });

  test("is the checkout's in a worktree", async () => {
    const files = { 'uv.toml': `publish-url = "${A}"`, '/tree/pyproject.toml': PROJECT };
    const { pack, send, uploads } = await artifactOf({ files, options: {} }, { folder: '/tree' });
    await pack().then(send);
    expect(uploads[0].env).toEqual({ UV_PUBLISH_URL: A, UV_PUBLISH_CHECK_URL: `${A}/simple` });
  });
});

test.each([
  ['1.1.0-beta.0', page(WHEEL, SDIST), true],
  ['1.1.0-beta.0', page('My.Kettle-1.1b0-cp313-cp313-win32.whl', 'My-Kettle-1.1b0.zip'), true],
  ['2026.01.5+A-1', page('k-2026.1.5&#43;a.1-py3-none-any.whl', 'k-2026.1.5&#x2B;a.1.tar.gz'), true],
  ['1.1.0-beta.0', page(WHEEL, 'my_kettle-1.1.0.tar.gz'), false],
  ['1.1.0-beta.0', page(SDIST), false],
  ['1.10.0', page('k-1.1-py3-none-any.whl', 'k-1.1.tar.gz'), false],
  ['1.1.0', { status: 404 }, false],
  ['1.1.0', { status: 401 }, undefined],
])('%s is whole by %j: %s', async (version, answer, isWhole) => {
  const { isThere, requests } = await artifactOf({ get: () => answer }, { version });
  expect(await isThere()).toBe(isWhole);
  expect(requests[0][0]).toBe(`${A}/simple/my-kettle/`);
});

test('an index that is down is an error', async () => {
  const { isThere } = await artifactOf({ get: () => ({ status: 503 }) });
  await expect(isThere()).rejects.toThrow('answered 503');
});

test.each([
  [`${PROJECT}classifiers = [\n  "Private :: Do Not Upload",\n]`, true, true],
  [`${PROJECT}classifiers = [\n  # "Private :: Do Not Upload",\n]`, true, false],
  [`${PROJECT}[tool.uv]\npackage = false`, true, true],
  [PROJECT, false, true],
  [`${PROJECT}[build-system]\nrequires = ["uv_build"]`, false, false],
])('%j (alone: %s) is private: %s', async (text, isAlone, isPrivate) => {
  expect(await artifactOf({ files: { 'pyproject.toml': text } }, { isAlone })).toMatchObject({ isPrivate });
});

test('the members that share the version go with a single project, which needs them', async () => {
  const files = {
    'pyproject.toml': `${PROJECT}dependencies = ["Lid>=1"]\n[tool.uv.workspace]\nmembers = ["lid", "pot"]`,
    'lid/pyproject.toml': '[project]\nname = "lid"\nversion = "1.1.0b0"',
    'pot/pyproject.toml': '[project]\nname = "pot"\nversion = "0.1.0"',
  };
  const { artifacts } = await artifactOf({ files }, { versionInFiles: '1.1.0-beta.0' });
  expect(artifacts).toMatchObject([{ name: 'my-kettle', needs: ['lid'] }, { name: 'lid' }]);
});

test('a version that Python lacks, or that the build gives otherwise, is refused', async () => {
  expect((await artifactOf({}, { version: '1.1.0-canary.0' })).check).toThrow('no version like');
  const { pack } = await artifactOf({}, { version: '1.1.0' });
  await expect(pack()).rejects.toThrow(`built as ${WHEEL} and ${SDIST}, and not as 1.1.0`);
});

describe('sending', () => {
  const failing = (output) => () => ({ ok: false, output });
  const sent = async (given) => {
    const { pack, send, uploads } = await artifactOf(given);
    return { ...(await pack().then(send)), files: uploads.map(({ file }) => file) };
  };

  test('leaves out what the index has, in any spelling', async () => {
    expect(await sent({})).toEqual({ status: 'done', files: [WHEEL, SDIST] });
    expect(await sent({ get: () => page('My-Kettle-1.1.0b0.tar.gz') })).toEqual({
      status: 'done',
      files: [WHEEL],
    });
  });

  test.each([
    '409 Conflict. Server says: package file already exists',
    'Local file and index file do not match',
  ])('to an index that we may not read goes on after "%s"', async (output) => {
    const result = await sent({ get: () => ({ status: 401 }), upload: failing(output) });
    expect(result).toEqual({ status: 'already', files: [WHEEL, SDIST] });
  });

  test('fails unless the file has arrived all the same', async () => {
    const upload = failing('connection closed');
    await expect(sent({ upload })).rejects.toThrow('connection closed');
    const get = (nth) => (nth === 1 ? page(SDIST) : page(SDIST, WHEEL));
    expect(await sent({ upload, get })).toMatchObject({
      status: 'done',
      trouble: expect.stringContaining('closed'),
    });
  });
});
