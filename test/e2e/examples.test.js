import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { onForge } from '../support/hosted.js';
import { BIN, PROJECT, project } from '../support/repo.js';

const read = (page) => readFileSync(join(PROJECT, page), 'utf8');
const EXAMPLES = readdirSync(join(PROJECT, 'docs')).flatMap((name) =>
  Array.from(read(`docs/${name}`).matchAll(/^```(json|js|sh|yaml)\n(.*?)^```/gms), ([, language, code]) => ({
    name,
    language,
    code,
  })),
);
const examplesIn = (...languages) => EXAMPLES.filter(({ language }) => languages.includes(language));

/** The version that an example's scheme starts from. */
const VERSIONS = { calver: '2025.11.3', '"parts"': '1.4-alpha.7', 'parse:': '7' };

/** A project that has whatever the examples refer to. */
function kitchen(code = '') {
  const version = Object.entries(VERSIONS).find(([word]) => code.includes(word))?.[1] ?? '1.0.0';
  const manifest = (more) =>
    JSON.stringify({
      version,
      build: 1,
      scripts: { test: 'true', build: 'mkdir -p dist && touch dist/a' },
      ...more,
    });
  const files = {
    'package.json': manifest({ name: 'kettle', workspaces: ['web'] }),
    'web/package.json': manifest({ name: 'web' }),
    'api/pyproject.toml': '[project]\nname = "api"\nversion = "1.0.0"\n',
    'chart/Chart.yaml': 'appVersion: 1.0.0\n',
    'README.md': 'npx kettle@1.0.0\n',
    DESCRIPTION: 'Version: 1.0.0\n',
    'data/a.json': '[{}]',
    'cli/main.go': '',
    '.gitignore': 'dist\n',
  };
  return project({ files, tag: `v${version}` })
    .tag(`web@${version}`)
    .change('feat: a', 'web');
}

/** Runs a script with `tagwright` and `npx` on its PATH. */
function shell(repo, script, env = {}) {
  repo.write({
    '../bin/tagwright': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"`,
    '../bin/npx': '#!/bin/sh\nexec "$@"',
    '../message': 'fix: a',
  });
  for (const name of ['tagwright', 'npx']) chmodSync(repo.outside(`bin/${name}`), 0o755);
  const options = {
    cwd: repo.dir,
    env: { ...process.env, ...env, PATH: repo.outside('bin') + delimiter + process.env.PATH },
    encoding: 'utf8',
    stdio: 'pipe',
  };
  return promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script, 'hook', '../message'], options);
}

test.each(examplesIn('json', 'js'))('example %# in $name runs', ({ language, code }) => {
  const repo = kitchen(code);
  if (code.startsWith('import')) return expect(repo.program(code)).toMatch(/1\.[13]\.0/);
  repo.write({ [language === 'json' ? '.versionrc' : '.versionrc.mjs']: code }).commit('chore: config');
  const { stdout, stderr } = repo.ok('--json');
  expect([JSON.parse(stdout).released, /warning/.test(stderr), repo.status]).toEqual([true, false, '']);
});

test.each(examplesIn('sh'))('command %# in $name runs', async ({ code }) => {
  await expect(shell(kitchen(), code)).resolves.toBeDefined();
});

/** What each forge's CI sets. GitLab checks out a detached HEAD. */
const CI = {
  github: ({ apiUrl, token }) => ({
    GITHUB_ACTIONS: 'true',
    GITHUB_API_URL: apiUrl,
    GITHUB_REPOSITORY: 'acme/kettle',
    GH_TOKEN: token,
  }),
  forgejo: ({ apiUrl, token }) => ({
    ...CI.github({ apiUrl }),
    FORGEJO_ACTIONS: 'true',
    FORGEJO_TOKEN: token,
  }),
  gitlab: ({ apiUrl, token, dir }) => ({
    GITLAB_CI: 'true',
    CI_API_V4_URL: apiUrl,
    CI_PROJECT_PATH: 'acme/kettle',
    CI_COMMIT_BRANCH: 'main',
    CI_SERVER_HOST: 'example.com',
    CI_PROJECT_URL: dir.replace(/\.git$/, ''),
    GITLAB_TOKEN: token,
  }),
};

test.each(examplesIn('yaml'))('the shell lines of workflow %# release a feature', async ({ code }) => {
  const kind = /^# \.([a-z]+)/.exec(code)[1];
  const { jobs, release } = parse(code);
  const script = (release?.script ?? jobs.release.steps.flatMap(({ run }) => run ?? [])).join('\n');
  const { repo, remote, forge } = await onForge(project(), kind.replace('forgejo', 'gitea'), {
    forge: undefined,
    apiUrl: undefined,
  });
  const job = async () => {
    if (kind === 'gitlab') repo.switch('--detach');
    await shell(repo, `npm() { :; }\n${script}`, CI[kind](forge));
    repo.switch('main');
  };
  repo.land('feat: a');
  await job();
  if (script.includes('release-pr')) repo.accept();
  await job();
  expect([remote.git('tag', '--points-at', 'main'), forge.releases.at(-1).tag]).toEqual([
    'v1.1.0',
    'v1.1.0',
  ]);
});
