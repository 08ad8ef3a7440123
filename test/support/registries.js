// Registries on 127.0.0.1, and repositories whose tools know of no other.
import { execFile, execFileSync, fork } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer, request as httpRequest } from 'node:http';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { afterAll, expect, onTestFinished } from 'vitest';
import { folder, PROJECT } from './repo.js';
import { extraTool } from './tools.js';

const TOKEN = 'open-sesame';
/** All else is dropped, and with it every registry, login and proxy that the machine has. */
const INHERITED = /^(?:GIT_CONFIG_\w+|NO_COLOR|LANG|RUSTUP_TOOLCHAIN)$/;

export const VERDACCIO = extraTool('verdaccio');
export const PROGRAMS = {
  npm: 'npm',
  pnpm: join(PROJECT, 'node_modules/.bin/pnpm'),
  yarn: join(PROJECT, 'node_modules/.bin/yarn'),
  'yarn-1': extraTool('yarn'),
  bun: extraTool('bun'),
  cargo: 'cargo',
};

/**
 * Call it once in a file. It returns `sandbox(tool)`, which gives a test an empty repository, empty registries and a home
 * of its own. The tests share one Verdaccio, so they must run in turn.
 */
export function useRegistries() {
  let verdaccio;
  afterAll(async () => (await verdaccio)?.stop());
  return async (tool = 'npm') => {
    const behind = tool === 'cargo' ? undefined : await (verdaccio ??= startVerdaccio());
    behind?.empty();
    const [npm, otherNpm, cargo] = await Promise.all([npmFront(behind), npmFront(behind), sparseRegistry()]);
    const repo = folder().init();
    const env = furnishHome(repo.at('../home'), tool, { npm, otherNpm, cargo });
    return { repo: confined(repo, env), npm, otherNpm, cargo };
  };
}

/** Writes every tool's settings, and returns the environment that leads to them. */
function furnishHome(home, tool, { npm, otherNpm, cargo }) {
  const logins = [npm, otherNpm].map(({ url }) => `${url.replace('http:', '')}:_authToken=${TOKEN}\n`);
  home.write({
    '.npmrc': `registry=${npm.url}\n${logins.join('')}update-notifier=false\naudit=false\nfund=false\nfetch-retries=0\n`,
    'global-npmrc': '',
    '.yarnrc': `registry "${npm.url}"\ndisable-self-update-check true\n`,
    '.yarnrc.yml': `npmRegistryServer: "${npm.url}"\nunsafeHttpWhitelist: ["127.0.0.1"]\nenableTelemetry: false\nnodeLinker: node-modules\n`,
    '.bunfig.toml': `telemetry = false\n[install]\nregistry = "${npm.url}"\n`,
    // As its own proxy, the registry is all that Cargo can reach.
    '.cargo/config.toml': `[registry]\ndefault = "shelf"\n[registries.shelf]\nindex = "sparse+${cargo.url}"\ntoken = "${TOKEN}"\n[http]\nproxy = "${cargo.url}"\n[net]\nretry = 0\n`,
    'bin/.keep': '',
    'tmp/.keep': '',
  });
  for (const name of new Set(['node', 'git', 'sh', tool, ...(tool === 'cargo' ? [] : ['npm'])])) {
    const path = execFileSync('sh', ['-c', 'command -v "$0"', PROGRAMS[name] ?? name], { encoding: 'utf8' });
    fs.symlinkSync(path.trim(), home.path(`bin/${name.replace('-1', '')}`));
  }
  const dropped = Object.keys(process.env).filter((name) => !INHERITED.test(name));
  return {
    ...Object.fromEntries(dropped.map((name) => [name, undefined])),
    PATH: home.path('bin') + delimiter + process.env.PATH,
    HOME: home.dir,
    TMPDIR: home.path('tmp'),
    npm_config_userconfig: home.path('.npmrc'),
    npm_config_globalconfig: home.path('global-npmrc'),
    npm_config_cache: home.path('cache'),
    CARGO_HOME: home.path('.cargo'),
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup'),
    RUSTUP_AUTO_INSTALL: '0',
  };
}

/** The registries answer from this process, so whatever may ask them is run without blocking it. */
function confined(repo, env) {
  const at = repo.at.bind(repo);
  return Object.assign(repo, {
    env: { ...env },
    at: (path) => confined(at(path), repo.env),
    tool: (program, ...args) =>
      promisify(execFile)(program, args, { cwd: repo.dir, env: { ...process.env, ...repo.env } }),
    clone() {
      repo.git('clone', '-q', repo.outside('remote.git'), repo.outside('clone'));
      return repo.at('../clone').identify();
    },
    /** Runs Tagwright, and returns the status of each item, by `name` for a registry and `push` for the tags. */
    async publishes(...args) {
      const { status, output, statuses } = await reported(repo, args);
      expect(status, output).toBe(0);
      return { output, statuses };
    },
    async failsToPublish(code, ...args) {
      const { status, output, statuses } = await reported(repo, args);
      expect(output).toMatch(new RegExp(`^error \\[${code}\\]: [^]+^hint: .`, 'm'));
      expect(status, output).toBe(1);
      return { output, statuses };
    },
  });
}

async function reported(repo, args) {
  const { child, ended } = repo.start(...args, '--json');
  let stdout = '';
  child.stdout.on('data', (chunk) => (stdout += chunk));
  const { status, output } = await ended;
  expect(output).not.toContain(TOKEN);
  const { items = [] } = JSON.parse(stdout || '{}');
  const statuses = items.map(({ name, target, status }) => [target === 'push' ? target : name, status]);
  return { status, output, statuses: Object.fromEntries(statuses) };
}

async function listen(answer) {
  const server = createServer((request, response) =>
    answer(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

async function startVerdaccio() {
  const top = fs.mkdtempSync(join(tmpdir(), 'tagwright-verdaccio-'));
  const storage = join(top, 'storage');
  const config = {
    storage,
    self_path: top,
    uplinks: {},
    packages: { '**': { access: '$all', publish: '$all' } },
    web: { enable: false },
    log: { type: 'stdout', level: 'fatal' },
  };
  fs.writeFileSync(
    join(top, 'serve.cjs'),
    `process.on('disconnect', () => process.exit());
    require(process.argv[2]).runServer(${JSON.stringify(config)}).then((server) =>
      server.listen(0, '127.0.0.1', () => process.send({ port: server.address().port })));`,
  );
  const child = fork(join(top, 'serve.cjs'), [join(VERDACCIO, '../../verdaccio')], {
    env: { HOME: top },
    execArgv: [],
  });
  const exited = once(child, 'exit');
  const port = await new Promise((resolve, reject) => {
    child.on('message', (message) => message.port && resolve(message.port));
    exited.then(() => reject(new Error("Verdaccio didn't start.")), reject);
  });
  return {
    port,
    empty() {
      for (const name of fs.existsSync(storage) ? fs.readdirSync(storage) : [])
        if (!name.startsWith('.')) fs.rmSync(join(storage, name), { recursive: true });
    },
    async stop() {
      child.kill();
      await exited;
      fs.rmSync(top, { recursive: true, force: true });
    },
  };
}

/**
 * An address for Verdaccio that wants a login and lists what it has taken, as `name@version:tag`. It refuses the packages
 * that are named in `refused`, and loses its answer when `afterUpload` returns true.
 */
async function npmFront(verdaccio) {
  const front = {
    requests: [],
    published: [],
    refused: [],
    afterUpload: () => false,
    packument: async (name) => (await fetch(front.url + name.replace('/', '%2f'))).json(),
  };
  front.url = await listen(async (request, response) => {
    const { authorization, ...headers } = request.headers;
    front.requests.push(`${request.method} ${request.url}`);
    const body = await buffer(request);
    const upload = request.method === 'PUT' ? JSON.parse(body) : undefined;
    if (upload && authorization !== `Bearer ${TOKEN}`) return response.writeHead(401).end('{}');
    if (front.refused.includes(upload?.name)) return response.writeHead(400).end('{"error":"not today"}');
    const target = { host: '127.0.0.1', port: verdaccio.port, path: request.url, method: request.method };
    const [answer] = await once(httpRequest({ ...target, headers, agent: false }).end(body), 'response');
    const text = await buffer(answer);
    if (upload && answer.statusCode < 300) {
      const [[tag, version]] = Object.entries(upload['dist-tags']);
      front.published.push(`${upload.name}@${version}:${tag}`);
      if (front.afterUpload(upload.name)) return response.destroy();
    }
    response.writeHead(answer.statusCode, answer.headers).end(text);
  });
  return front;
}

/** The four routes that Cargo needs. `published` lists `name@version`, and `refused` and `afterUpload` are as for npm. */
async function sparseRegistry() {
  const registry = { published: [], refused: [], afterUpload: () => false, crates: [] };
  const upload = (body) => {
    const end = 4 + body.readUInt32LE(0);
    const { name, vers, deps, features } = JSON.parse(body.subarray(4, end));
    if (registry.refused.includes(name)) return 'not today';
    if (registry.published.includes(`${name}@${vers}`))
      return `crate version \`${vers}\` is already uploaded`;
    const file = body.subarray(end + 4);
    const cksum = createHash('sha256').update(file).digest('hex');
    const needs = deps.map(({ version_req: req, ...rest }) => ({ ...rest, req }));
    registry.crates.push({ file, entry: { name, vers, deps: needs, features, cksum, yanked: false } });
    registry.published.push(`${name}@${vers}`);
    return undefined;
  };
  registry.url = await listen(async (request, response) => {
    const { url, crates } = registry;
    const path = new URL(request.url, url).pathname;
    if (path === '/config.json')
      return response.end(JSON.stringify({ dl: `${url}dl`, api: url.slice(0, -1) }));
    if (path === '/api/v1/crates/new') {
      const body = await buffer(request);
      const detail = request.headers.authorization === TOKEN ? upload(body) : 'no login';
      if (detail) return response.writeHead(400).end(JSON.stringify({ errors: [{ detail }] }));
      return registry.afterUpload(crates.at(-1).entry.name)
        ? response.writeHead(502).end()
        : response.end('{}');
    }
    const wanted = crates.find(({ entry }) => path === `/dl/${entry.name}/${entry.vers}/download`);
    if (wanted) return response.end(wanted.file);
    const lines = crates.flatMap(({ entry }) =>
      path.endsWith(`/${entry.name}`) ? [JSON.stringify(entry)] : [],
    );
    response.writeHead(lines.length ? 200 : 404).end(lines.join('\n'));
  });
  return registry;
}
