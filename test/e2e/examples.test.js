import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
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
  return execFileSync('bash', ['-eo', 'pipefail', '-c', script, 'hook', '../message'], options);
}

test.each(examplesIn('json', 'js'))('example %# in $name runs', ({ language, code }) => {
  const repo = kitchen(code);
  if (code.startsWith('import')) return expect(repo.program(code)).toMatch(/1\.[13]\.0/);
  repo.write({ [language === 'json' ? '.versionrc' : '.versionrc.mjs']: code }).commit('chore: config');
  const { stdout, stderr } = repo.ok('--json');
  expect([JSON.parse(stdout).released, /warning/.test(stderr), repo.status]).toEqual([true, false, '']);
});

test.each(examplesIn('sh'))('command %# in $name runs', ({ code }) => {
  expect(() => shell(kitchen(), code)).not.toThrow();
});

test("the CI recipes' release commands push the release and leave its notes", () => {
  const [github, gitlab] = examplesIn('yaml').map(({ code }) => parse(code));
  const scripts = [
    github.jobs.release.steps.find(({ id }) => id === 'release').run,
    gitlab.release.script.filter((line) => /^(git (switch|config)|npx)/.test(line)).join('\n'),
  ];
  for (const script of scripts) {
    const repo = kitchen();
    const remote = repo.withRemote();
    shell(repo, script, { RUNNER_TEMP: repo.dir, CI_COMMIT_BRANCH: 'main', CI_SERVER_HOST: 'example.com' });
    expect([remote.git('tag', '--points-at', 'main'), repo.read('notes.md')]).toEqual([
      'v1.1.0',
      expect.stringContaining('### Features'),
    ]);
  }
});
