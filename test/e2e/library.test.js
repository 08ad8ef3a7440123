import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, project } from '../support/repo.js';

test('commitAndTagVersion resolves to the result, and planRelease to the same without writing', () => {
  const repo = project().change('feat: a').gitHook('pre-commit', 'exit 1');
  const call = (name) =>
    JSON.parse(
      repo.program(
        `import cut, { planRelease } from "tagwright"; console.log(JSON.stringify(await ${name}({ silent: true, noVerify: true })))`,
      ),
    );
  const planned = repo.untouched(() => call('planRelease'));
  const release = {
    name: 'kettle',
    path: '.',
    previousVersion: '1.0.0',
    version: '1.1.0',
    tag: 'v1.1.0',
    level: 'minor',
    reason: '1 feature',
  };
  const releases = [
    { ...release, notes: expect.stringMatching(/^## \[1\.1\.0\]/), files: ['package.json', 'CHANGELOG.md'] },
  ];
  expect(planned).toEqual({ released: true, dryRun: true, commit: null, releases });
  expect(call('cut')).toEqual({ released: true, dryRun: false, commit: repo.head, releases });
});

test('require() returns the function, with every export on it', () => {
  const repo = project().change('fix: a');
  const code = `const cut = require("tagwright");
    import("tagwright").then(async (all) => {
      await cut({ silent: true });
      console.log(JSON.stringify(Object.keys(all).filter((name) => name !== "module.exports" && cut[name] !== all[name])));
    })`;
  expect(repo.program(code, 'program.cjs')).toBe('[]');
  expect(repo.tagsHere).toEqual(['v1.0.1']);
});

test('it rejects with a ReleaseError, and config: false skips the config', () => {
  const repo = project().write({ '.versionrc': '{' });
  const code = `import { planRelease, ReleaseError } from "tagwright";
    await planRelease().catch((e) => console.log(e instanceof ReleaseError, e.code, typeof e.hint));
    console.log((await planRelease({ config: false })).released)`;
  expect(repo.program(code)).toBe('true INVALID_CONFIG string\ntrue');
});

test('parallel calls on different repositories share nothing', () => {
  const one = project().change('fix: a');
  const two = project({
    version: '3.0.0',
    config: { writerOpts: { commitPartial: '- TWO {{subject}}\n' } },
  }).change('feat: b');
  const code = `import cut from "tagwright";
    await Promise.all(${JSON.stringify([one.dir, two.dir])}.map((cwd) => cut({ cwd, silent: true })));
    console.log(process.listenerCount("SIGINT"))`;
  expect(one.program(code)).toBe('0');
  expect([one.version, two.version]).toEqual(['1.0.1', '3.1.0']);
  expect(one.changelog).not.toContain('TWO');
  expect(two.changelog).toContain('- TWO b');
});

test('a copy without its templates says so, and writes no empty notes', () => {
  const repo = project().change('fix: a');
  for (const name of ['bin', 'dist'])
    cpSync(join(PROJECT, name), repo.outside(`copy/${name}`), { recursive: true });
  const { status, stderr } = repo.untouched(() => repo.node([repo.outside('copy/bin/tagwright.js')]));
  expect([status, stderr]).toEqual([1, expect.stringContaining("can't find its own templates")]);
});

test('a release goes on after a hook has removed Tagwright, as `npm prune --omit=dev` does', () => {
  const remove = `node -e "require('fs').rmSync('../copy', { recursive: true })"`;
  const repo = project({ config: { scripts: { postchangelog: remove } } });
  const remote = repo.withRemote();
  for (const name of ['bin', 'dist', 'templates', 'schema.json', 'package.json'])
    cpSync(join(PROJECT, name), repo.outside(`copy/${name}`), { recursive: true });
  symlinkSync(join(PROJECT, 'node_modules'), repo.outside('node_modules'), 'junction');
  const { status, stderr } = repo.change('fix: a').node([repo.outside('copy/bin/tagwright.js'), '--push']);
  expect([status, stderr, existsSync(repo.outside('copy'))]).toEqual([0, '', false]);
  expect(remote.git('tag', '--points-at', 'main')).toBe('v1.0.1');
});

test("a partial gets the loop's @index, from the command as from the library", () => {
  const repo = project({ config: { writerOpts: { commitPartial: '{{@index}}. {{subject}}\n' } } });
  repo.change('fix: seal lid').change('fix: stop drip');
  const notes = repo.program(
    "import { planRelease } from 'tagwright'; console.log((await planRelease()).releases[0].notes)",
  );
  expect(notes).toContain('0. seal lid\n1. stop drip');
  expect(repo.ok('notes').stdout.trim()).toBe(notes);
});
