import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { js } from '../support/platform.js';
import { project } from '../support/repo.js';

const HOOKS =
  'prerelease prebump postbump prechangelog postchangelog precommit postcommit pretag posttag'.split(' ');
const logging = HOOKS.map((name) => `--scripts.${name}=echo ${name} >> ../order`);

test('hooks run in order', () => {
  const repo = project().change('fix: a');
  repo.ok(...logging);
  expect(repo.lines('../order')).toEqual(HOOKS);
});

test('a skipped step skips its hooks', () => {
  const repo = project({ tag: null }).change('fix: a');
  repo.ok(...logging, '--skip.bump', '--skip.tag');
  expect(repo.lines('../order')).toEqual(HOOKS.slice(3, 7));
});

test('a hook gets the release in its environment, finds local bins, and may print a lot', () => {
  const repo = project().write({ '.gitignore': 'node_modules' }).change('fix: drip');
  repo.write({
    'node_modules/.bin/tell':
      '#!/bin/sh\necho $TAGWRIGHT_PACKAGE $TAGWRIGHT_PREVIOUS_VERSION $TAGWRIGHT_VERSION $TAGWRIGHT_TAG; cat "$TAGWRIGHT_NOTES_FILE"',
    'node_modules/.bin/tell.cmd':
      '@echo %TAGWRIGHT_PACKAGE% %TAGWRIGHT_PREVIOUS_VERSION% %TAGWRIGHT_VERSION% %TAGWRIGHT_TAG%\r\n@type "%TAGWRIGHT_NOTES_FILE%"\r\n',
  });
  chmodSync(repo.path('node_modules/.bin/tell'), 0o755);
  const count = js(String.raw`console.log(Array.from({ length: 400000 }, (_, n) => n + 1).join('\n'))`);
  const { stdout } = repo.cuts('1.0.1', `--scripts.postbump=${count}`, '--scripts.posttag=tell');
  expect(stdout).toMatch(/\n400000\n.*kettle 1\.0\.0 1\.0\.1 v1\.0\.1\r?\n## .*\* drip/s);
});

test('a version that prebump prints is used, and other output is not', () => {
  const repo = project().change('fix: a');
  repo.cuts('9.9.9', `--scripts.prebump=${js("console.log(JSON.stringify('9.9.9'))")}`);
  expect(repo.newest).toContain('v1.0.0...v9.9.9');
  repo.cuts('9.9.10', '--scripts.prebump=echo all is well');
});

test('what precommit prints is the message, unless that is turned off', () => {
  const repo = project({ config: { scripts: { precommit: 'echo ship {{currentTag}}' } } });
  expect(repo.ok().stdout).toContain('is the commit message');
  expect(repo.git('log', '-1', '--format=%s')).toBe('ship 1.0.1');
  repo.ok('--no-precommit-message');
  expect(repo.git('log', '-1', '--format=%s')).toBe('chore(release): 1.0.2');
});

test("a hook's edits are kept and committed", () => {
  const scripts = {
    prerelease: js(String.raw`fs.appendFileSync('package.json', '\n')`),
    postbump: js(String.raw`fs.writeFileSync('CHANGELOG.md', '# Ours\n')`),
    postchangelog: js(String.raw`fs.appendFileSync('CHANGELOG.md', 'thanks\n')`),
  };
  const repo = project({ config: { scripts } }).change('fix: drip');
  repo.cuts('1.0.1');
  expect(repo.changelog).toMatch(/^# Ours\n\n## .*drip.*thanks\n$/s);
  expect(repo.read('package.json')).toMatch(/}\n\n$/);
  expect(repo.status).toBe('');
});

test("a hook's commits count for the version before the bump, and for the notes after it", () => {
  const repo = project().change('fix: a');
  repo.cuts(
    '1.1.0',
    '--scripts.prerelease=git commit -q --allow-empty -m "feat: early"',
    '--scripts.postbump=git commit -qam "feat!: late"',
  );
  expect(repo.newest).toMatch(/early.*late/s);
});

test('hooks may be functions', () => {
  const repo = project({
    config:
      '{ scripts: { prebump: async () => "3.0.0", precommit: ({ tag, previousVersion }) => `${previousVersion} to ${tag}` } }',
  });
  repo.cuts('3.0.0');
  expect(repo.git('log', '-1', '--format=%s')).toBe('1.0.0 to v3.0.0');
});

test('a first version that is named gives hooks no made-up previous one', () => {
  const hook = '({ previousVersion }) => console.log(`was ${previousVersion}`)';
  const repo = project({ files: { 'a.txt': 'a' }, tag: null });
  repo.write({ '.versionrc.cjs': `module.exports = { scripts: { postbump: ${hook} } }` });
  expect(repo.ok('0.1.0').stdout).toContain('was 0.1.0');
});
