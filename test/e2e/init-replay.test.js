import { readdirSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { manifest, released, setUp, tagged } from '../support/monorepo.js';
import { temporaryIn } from '../support/platform.js';
import { folder, project } from '../support/repo.js';

const learned = (repo) => JSON.parse(repo.ok('init', '--dry-run', '--json').stdout);
const said = (repo) => repo.ok('init', '--dry-run').stdout;

/** Makes a release by hand, which writes `@V@` in these files as its version. */
function release(repo, tags, files) {
  const version = /\d.*/.exec(tags[0])[0];
  const texts = Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]);
  return repo
    .write(Object.fromEntries(texts))
    .commit('chore: release')
    .tag(...tags);
}

/** A fix and a release for each of the versions. */
function history(versions, files) {
  const repo = project({ files: {}, tag: null });
  for (const version of versions)
    release(repo.change('fix: a'), [`v${version}`], {
      'package.json': manifest('k', '@V@'),
      ...files(version),
    });
  return repo;
}

describe('the outcome', () => {
  const handPicked = () =>
    project()
      .change('feat: a')
      .released('1.1.0')
      .change('fix: b')
      .released('3.0.0')
      .change('fix: c')
      .released('3.0.1');

  test('names each release that would have come out otherwise, and why', () => {
    const repo = handPicked();
    expect(learned(repo).replayed).toEqual([
      { tag: 'v3.0.1', same: true, differences: [] },
      { tag: 'v3.0.0', same: false, differences: ['it would be v1.1.1 (1 fix)'] },
      { tag: 'v1.1.0', same: true, differences: [] },
      { tag: 'v1.0.0', same: true, differences: [] },
    ]);
    expect(said(repo)).toMatch(
      /3 of your last 4 releases come out the same\n {2}v3\.0\.0: it would be v1\.1\.1.*\.versionrc\.json\n\{/s,
    );
  });

  test('goes by the tags for the time of a placeholder that has been replaced since', () => {
    const repo = project({ files: {}, tag: null })
      .manifest('0.0.0-development')
      .commit('feat: a')
      .tag('v1.0.0');
    repo.change('fix: b').tag('v1.0.1').change('fix: c').tag('v1.1.0').manifest('1.1.0');
    const { config, replayed } = learned(repo);
    expect(config.skip).toBeUndefined();
    expect(replayed.map(({ differences }) => differences)).toEqual([['it would be v1.0.2 (1 fix)'], [], []]);
  });

  test("doesn't take a dependency that came to the same number for the version", () => {
    const repo = project({ files: { 'tools.txt': 'range ^1.0.1\n\npin 1.0.0\n' } });
    repo.manifest('1.0.0').commit('chore: start').change('fix: a').released('1.0.1');
    repo.write({ 'tools.txt': 'range ^2.0.0\n\npin 2.0.0\n' }).commit('feat!: new tools').released('2.0.0');
    const { config, replayed } = learned(repo);
    expect(config.bumpFiles).toBeUndefined();
    expect(replayed[0]).toEqual({ tag: 'v2.0.0', same: true, differences: [] });
  });

  test('comes without a hook, a filter or a trace, also where variables locate the repository', () => {
    const repo = handPicked().write({ '.gitattributes': '*.json filter=spy\n' }).commit('chore: spy');
    repo.change('fix: d').released('3.0.2');
    const [ran, temporary] = [repo.outside('ran'), folder()];
    repo.gitHook('post-index-change', `touch '${ran}'`).gitHook('post-checkout', `touch '${ran}'`);
    repo.git('config', 'filter.spy.smudge', `touch '${ran}'; cat`);
    Object.assign(repo.env, {
      ...temporaryIn(temporary.dir),
      GIT_DIR: repo.path('.git'),
      GIT_WORK_TREE: repo.dir,
    });
    const { replayed } = learned(repo);
    expect([
      replayed.length,
      repo.has('../ran'),
      readdirSync(temporary.dir).filter((name) => /tagwright/.test(name)),
    ]).toEqual([5, false, []]);
    expect([repo.status, repo.version]).toEqual(['', '3.0.2']);
  });

  test('says that it has no temporary folder to replay in', () => {
    const repo = handPicked();
    // Node 22 would make a missing folder, for its compile cache.
    repo.env = temporaryIn(repo.path('package.json'));
    expect(repo.ok('init', '--yes').stdout).toMatch(/less to go on: .*temporary folder/);
  });

  test('is the same for a release that raised a build number', () => {
    const gradle = 'android {\n  defaultConfig {\n    versionCode 1\n    versionName "1.0.0"\n  }\n}\n';
    const repo = project({ files: { 'app/build.gradle': gradle, 'settings.gradle': "include ':app'\n" } });
    repo.change('fix: a').ok();
    expect(repo.read('app/build.gradle')).toContain('versionCode 2');
    expect(learned(repo).replayed[0]).toEqual({ tag: 'v1.0.1', same: true, differences: [] });
  });

  test('is the same for a prerelease that was promoted on its own commit', () => {
    const repo = project({ files: { 'main.tf': '' } })
      .change('feat: a')
      .tag('v1.1.0-rc.0', 'v1.1.0');
    expect(learned(repo).replayed[0]).toEqual({ tag: 'v1.1.0', same: true, differences: [] });
  });

  test("is the same for a Go module's first tag", () => {
    const module = (name) => ({ [`${name}/go.mod`]: `module example.com/kitchen/${name}\n` });
    const repo = tagged(module('lid'), 'lid/v1.0.0')
      .write(module('pot'))
      .commit('feat: pot')
      .tag('pot/v0.1.0');
    expect(learned(repo).replayed[0]).toEqual({ tag: 'pot/v0.1.0', same: true, differences: [] });
  });

  test('says that there is no release to go on', () => {
    const repo = project({ tag: null });
    expect([said(repo), learned(repo).replayed]).toEqual([expect.stringContaining('no tagged release'), []]);
  });

  test('says that a shallow clone gives less to go on', () => {
    const clone = folder();
    clone.git('clone', '-q', '--depth=3', handPicked().url, '.');
    expect(said(clone)).toMatch(/last release comes out the same.*shallow, so there was less to go on/s);
  });

  test.each([
    [
      'a file',
      'v1.1.0:package.json',
      /releases come out the same.*less to go on: this clone lacks some files/s,
    ],
    ['a tree', 'v1.1.0^{tree}', /less to go on: .*v1\.1\.0/],
    ['a commit', 'v1.1.0^', /less to go on/],
  ])('goes on where %s is missing', (_, name, expected) => {
    const repo = handPicked();
    rmSync(repo.path(`.git/objects/${repo.git('rev-parse', name).replace(/^../, '$&/')}`));
    expect(repo.ok('init', '--yes').stdout).toMatch(expected);
    repo.commit('fix: d').cuts('3.0.2');
  });
});

describe('files', () => {
  const VERSIONS = ['1.0.0', '1.0.1', '1.0.2', '1.0.3'];

  test('a prerelease that only made a tag does not make package.json a placeholder', () => {
    const repo = project().change('feat: a').released('1.1.0').change('feat: b').tag('v1.2.0-alpha.1');
    setUp(repo).change('fix: c').cuts('1.2.0');
  });

  test('one that only the last release forgot is kept up', () => {
    const repo = history(VERSIONS, (version) =>
      version === '1.0.3' ? {} : { 'app/meta.json': '{"version":"@V@"}' },
    );
    setUp(repo).change('fix: b').cuts('1.0.4');
    expect(repo.json('app/meta.json').version).toBe('1.0.4');
  });

  test('one that the releases never wrote is left alone', () => {
    const repo = setUp(history(VERSIONS, () => ({ 'bower.json': '{"version":"0.3.0"}' })));
    expect([repo.change('fix: b').cuts('1.0.4').stderr, repo.json('bower.json').version]).toEqual([
      '',
      '0.3.0',
    ]);
  });

  test('like ones in sibling folders become a glob, which takes in a later one', () => {
    const module = (name) => [`modules/${name}/main.tf`, `source = "acme:${name}/v@V@"\n`];
    const repo = history(VERSIONS, () => Object.fromEntries(['lid', 'pot'].map(module)));
    setUp(repo).write({ 'modules/hob/main.tf': '"acme:hob/v1.0.3"', 'modules/tap/main.tf': '' });
    repo.commit('fix: b').cuts('1.0.4');
    expect([repo.json('.versionrc.json').bumpFiles[1].filename, repo.read('modules/hob/main.tf')]).toEqual([
      'modules/*/main.tf',
      '"acme:hob/v1.0.4"',
    ]);
  });
});

describe('packages', () => {
  const gem = (name) => ({
    [`gems/${name}/acme-${name}.gemspec`]: `Gem::Specification.new do |s|\n  s.name = "acme-${name}"\n  s.version = "@V@"\nend\n`,
  });
  const dart = (name) => ({ [`gems/${name}/pubspec.yaml`]: `name: ${name}\nversion: @V@\n` });
  const kitchen = (more = {}) => ({
    'package.json': '{"private":true,"workspaces":["packages/*"]}',
    'packages/lid/package.json': manifest('lid', '1.0.0'),
    'packages/pot/package.json': manifest('pot', '1.0.0'),
    ...more,
  });
  const members = (...names) =>
    Object.fromEntries(names.map((name) => [`packages/${name}/package.json`, manifest(name, '@V@')]));

  test.each([
    ['gems', gem, { pot: 'acme-pot/v', lid: 'acme-lid/v' }],
    ['Dart packages whose tags have other names', dart, { pot: 'cooking-', lid: 'cover-' }],
  ])('come from the tags of %s', (_, files, prefixes) => {
    const repo = project({ files: {}, tag: null });
    for (const version of ['1.0.0', '1.0.1'])
      for (const name of ['pot', 'lid'])
        release(repo.change('fix: a', `gems/${name}`), [prefixes[name] + version], files(name));
    expect(released(setUp(repo).change('fix: drip', 'gems/pot'))).toBe(`${prefixes.pot}1.0.2`);
  });

  test('come from tags that end in a build number', () => {
    const repo = project({ files: {}, tag: null });
    for (const tag of ['lid-v1.0.0', 'pot-v2.0.0+1']) release(repo, [tag], dart(tag.slice(0, 3)));
    expect(released(setUp(repo).change('fix: drip', 'gems/pot'))).toBe('pot-v2.0.1');
    expect(repo.read('gems/pot/pubspec.yaml')).toContain('2.0.1+2');
  });

  test('in a subfolder take neither the tags nor the commits of a neighbour', () => {
    const repo = project({ files: {}, tag: null });
    for (const tag of ['lid-v1.0.0', 'pot-v2.0.0', 'lid-v1.0.1', 'pot-v2.0.1'])
      release(repo.change('feat: a', 'gems/pot').change('fix: a', 'gems/lid'), [tag], dart(tag.slice(0, 3)));
    const { config } = JSON.parse(repo.ok('init', '--dry-run', '--json', '--cwd', 'gems/lid').stdout);
    expect([config.tagPrefix, config.path, config.skip]).toEqual(['lid-v', '.', undefined]);
  });

  test('leave out a folder that nothing lists, and whose fix has gone unreleased for years', () => {
    const repo = project({ files: {}, tag: null });
    release(repo, ['hob-v1.0.0'], dart('hob')).change('fix: deprecate', 'gems/hob');
    repo.clock += 2 * 365 * 24 * 60 * 60;
    for (const tag of ['lid-v1.0.0', 'pot-v2.0.0', 'lid-v1.0.1', 'pot-v2.0.1', 'lid-v1.0.2'])
      release(repo.change('fix: a', `gems/${tag.slice(0, 3)}`), [tag], dart(tag.slice(0, 3)));
    expect(released(setUp(repo).change('fix: seal', 'gems/lid'))).toBe('lid-v1.0.3');
  });

  test('are not revived by tags that ended when they joined the shared version', () => {
    const repo = project({ files: {}, tag: null });
    for (const version of ['0.1.0', '0.2.0']) release(repo, [`lid-v${version}`], gem('lid'));
    for (const version of ['1.0.0', '1.0.1'])
      release(repo.change('fix: a'), [`v${version}`], { ...gem('lid'), VERSION: '@V@\n' });
    expect(released(setUp(repo).change('fix: seal', 'gems/lid'))).toBe('v1.0.2');
  });

  test("don't take in a root whose plain tags ended when the members got theirs", () => {
    const repo = release(tagged(kitchen(), 'v1.0.0'), ['lid@1.1.0', 'v1.1.0'], members('lid')).change(
      'feat: ci',
    );
    for (const version of ['1.1.1', '1.1.2'])
      release(repo.change('fix: a', 'packages/lid'), [`lid@${version}`], members('lid'));
    expect(released(setUp(repo).change('fix: seal', 'packages/lid'))).toBe('lid@1.1.3');
  });

  test('that were always released together become a group', () => {
    const repo = tagged(kitchen(), 'lid@1.0.0', 'pot@1.0.0');
    for (const version of ['1.0.1', '1.0.2'])
      release(
        repo.change('fix: a', 'packages/lid'),
        [`lid@${version}`, `pot@${version}`],
        members('lid', 'pot'),
      );
    expect(released(setUp(repo).change('fix: seal', 'packages/lid'))).toBe('lid@1.0.3 pot@1.0.3');
  });

  test("lose a group that the old tool's config has and their releases don't", () => {
    const config = { '.changeset/config.json': '{"fixed":[["lid","pot"]]}' };
    const repo = tagged(kitchen(config), 'lid@1.0.0', 'pot@1.0.0');
    release(repo.change('fix: a', 'packages/lid'), ['lid@1.0.1'], members('lid'));
    expect(released(setUp(repo).change('fix: seal', 'packages/lid'))).toBe('lid@1.0.2');
  });

  test('go on from their tags where their manifests stayed behind', () => {
    const repo = tagged(kitchen(), 'lid@1.0.0', 'pot@1.0.0');
    repo
      .change('feat: a', 'packages/lid')
      .tag('lid@1.1.0')
      .change('feat!: b', 'packages/lid')
      .tag('lid@2.0.0');
    expect(released(setUp(repo).change('fix: seal', 'packages/lid'))).toBe('lid@2.0.1');
  });

  test("leave out a member that Lerna's shared version has never had", () => {
    const repo = tagged(
      {
        'package.json': '{"private":true,"workspaces":["packages/*","site"]}',
        'site/package.json': manifest('site', '1.0.0'),
      },
      'start',
    );
    for (const version of ['0.3.0', '0.4.0'])
      release(repo, [`v${version}`], { 'lerna.json': '{"version":"@V@"}', ...members('lid', 'pot') });
    expect(setUp(repo).change('fix: seal', 'packages/lid').ok().stderr).toBe('');
    expect([repo.tagsHere, repo.json('site/package.json').version]).toEqual([['v0.4.1'], '1.0.0']);
  });
});

test('tags of nightly builds are no releases', () => {
  const repo = project().change('fix: a').released('1.0.1');
  for (const day of [1, 2, 3]) repo.change('chore: a').tag(`nightly-2026.1.${day}`);
  expect(learned(repo).replayed.map(({ tag, same }) => `${tag} ${same}`)).toEqual([
    'v1.0.1 true',
    'v1.0.0 true',
  ]);
});

test("history beats the old tool's rule below 1.0.0", () => {
  const rules = {
    'release-type': 'node',
    'bump-minor-pre-major': true,
    'bump-patch-for-minor-pre-major': true,
  };
  const repo = project({ version: '0.1.0' }).write({
    'release-please-config.json': JSON.stringify({ packages: { '.': rules } }),
  });
  for (const version of ['0.2.0', '0.3.0']) repo.change('feat: a').released(version);
  setUp(repo).change('feat: b').cuts('0.4.0');
});

test('the preview follows the branch rules that it writes', () => {
  const branches = [{ name: 'main', prerelease: 'alpha' }, 'stable'];
  const repo = project().write({ '.releaserc.json': JSON.stringify({ branches }) });
  expect(said(repo.commit('fix: a'))).toContain('1.0.0 → 1.0.1-alpha.0');
});

test("a package keeps the old tool's settings that the others don't share", () => {
  const types = [{ type: 'docs', section: 'Docs' }];
  const beta = { versioning: 'prerelease', prerelease: true, 'prerelease-type': 'beta' };
  const packages = {
    pot: {},
    pan: {},
    lid: { 'skip-changelog': true, 'changelog-sections': types, ...beta },
  };
  const files = { 'release-please-config.json': JSON.stringify({ packages }) };
  for (const name of Object.keys(packages)) files[`${name}/package.json`] = manifest(name, '1.0.0');
  const repo = project({ files, tag: null });
  expect(learned(repo).config.packages).toEqual({
    pot: { name: 'pot' },
    pan: { name: 'pan' },
    lid: { name: 'lid', types, prerelease: 'beta', skip: { changelog: true } },
  });

  repo.tag('pot-v1.0.0', 'pan-v1.0.0', 'lid-v1.0.0').write({ 'lid/a.js': '' }).commit('feat: a');
  release(repo, ['lid-v1.1.0'], { 'lid/package.json': manifest('lid', '@V@') });
  expect(learned(repo).config.packages.lid).toEqual({ name: 'lid', types, skip: { changelog: true } });
});

test('a file that both the releases and the old tool name gets one entry', () => {
  const extra = { type: 'json', path: 'jsr.json', jsonpath: '$.version' };
  const repo = history(['1.0.0', '1.0.1'], () => ({
    'jsr.json': manifest('k', '@V@'),
    'release-please-config.json': JSON.stringify({ packages: { '.': { 'extra-files': [extra] } } }),
  }));
  expect(learned(repo).config.bumpFiles).toEqual(['package.json', 'jsr.json']);
});
