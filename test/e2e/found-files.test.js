import { describe, expect, test } from 'vitest';
import { project } from '../support/repo.js';

const mix = (version) =>
  `defmodule K.MixProject do\n  def project do\n    [app: :kettle, version: "${version}"]\n  end\nend\n`;
const toml = (version) => `name = "kettle"\nversion = "${version}"\n`;
const cargo = (version) => `[package]\n${toml(version)}`;
const cmake = (version) => `project(kettle VERSION ${version})\n`;

describe('a manifest that nobody has named', () => {
  test.each([
    ['mix.exs', mix('0.1.0'), 'v1.7.0', 'v1.7.1'],
    ['Cargo.toml', cargo('0.1.0'), 'v1.7.0', 'v1.7.1'],
    ['gleam.toml', toml('1.0.0'), 'v0.4.0', 'v0.4.1'],
    ['CMakeLists.txt', cmake('1.0'), 'v1.4.0', 'v1.4.1'],
    ['CMakeLists.txt', cmake('1.0') + cmake('2.0'), 'v1.4.0', 'v1.4.1'],
    ['meson.build', "project('k', version: run_command('git', 'describe').stdout())\n", 'v1.0.0', 'v1.0.1'],
  ])('is left alone, without a word, where the releases never kept it up: %s', (name, text, tag, next) => {
    const repo = project({ files: { [name]: text }, tag }).change('fix: a');
    expect([repo.ok().stderr, repo.tagsHere, repo.read(name)]).toEqual(['', [next], text]);
  });

  test('is still bumped by hand with `bump`', () => {
    const repo = project({ files: { 'Cargo.toml': cargo('0.1.0') }, tag: 'v1.7.0' });
    repo.ok('bump');
    expect(repo.read('Cargo.toml')).toBe(cargo('0.1.1'));
  });

  test('leads where it had the version of the last release, and was raised by hand since', () => {
    const repo = project({ files: { 'mix.exs': mix('1.0.0') } });
    repo.write({ 'mix.exs': mix('1.5.0') }).commit('fix: a');
    repo.ok();
    expect([repo.tagsHere, repo.read('mix.exs')]).toEqual([['v1.5.1'], mix('1.5.1')]);
  });

  test('leads where it is a SNAPSHOT even at the tags', () => {
    const repo = project({ files: { 'gradle.properties': 'version=1.0.0-SNAPSHOT\n' } });
    repo.write({ 'gradle.properties': 'version=1.1.0-SNAPSHOT\n' }).commit('fix: a').ok();
    expect(repo.tagsHere).toEqual(['v1.1.0']);
  });

  test('leads where it came with a new numbering', () => {
    const repo = project({ files: {}, tag: 'v2019.1.0' }).change('fix: a').tag('v2019.2.0');
    repo
      .write({ 'Cargo.toml': cargo('1.0.0') })
      .commit('chore: start again')
      .tag('v1.0.0');
    expect(repo.change('fix: b').ok('next').stdout).toBe('1.0.1\n');
  });

  test('is judged by the releases of this branch', () => {
    const repo = project({ files: { 'mix.exs': mix('1.0.0') } }).switch('-c', 'next');
    repo.git('rm', '-q', 'mix.exs');
    repo.commit('feat!: a').tag('v2.0.0').change('fix: b').tag('v2.0.1').switch('main').change('fix: c');
    repo.ok();
    expect(repo.read('mix.exs')).toBe(mix('1.0.1'));
  });

  test('is named where it has come with another version since the last release', () => {
    const repo = project({ files: {} }).write({ 'Cargo.toml': cargo('3.0.0') });
    expect(repo.commit('fix: a').ok().stderr).toMatch(/Cargo\.toml says 3\.0\.0.*packageFiles/);
    expect(repo.tagsHere).toEqual(['v1.0.1']);
  });

  test.each([
    ['alone', {}],
    ['beside another', { 'pyproject.toml': `[project]\n${toml('1.0.0')}` }],
  ])("sits out the prereleases that it can't hold, and takes the stable release: %s", (_, more) => {
    const repo = project({ files: { 'CMakeLists.txt': cmake('1.0.0'), ...more } });
    for (const count of [0, 1, 2]) {
      const { stderr } = repo.change('fix: a').ok('--prerelease', 'rc');
      expect(stderr).toMatch(/^warning.*CMakeLists\.txt can't hold a prerelease.*\n$/);
      expect(repo.tagsHere).toEqual([`v1.0.1-rc.${count}`]);
    }
    expect([repo.ok().stderr, repo.read('CMakeLists.txt')]).toEqual(['', cmake('1.0.1')]);
  });
});

test.each([
  ['kettle', 'v1.4.0', 'v2.0.0'],
  ['example.com/kettle', 'v3.4.0', 'v4.0.0'],
])("Go's rule for majors spares the module %s at %s", (path, tag, next) => {
  const repo = project({ files: { 'go.mod': `module ${path}\n` }, tag }).change('feat!: a');
  repo.ok();
  expect(repo.tagsHere).toEqual([next]);
});

describe('in fixed mode', () => {
  const kitchen = (files) =>
    project({
      config: { workspaces: { mode: 'fixed' } },
      files: {
        'package.json': '{"private":true,"workspaces":["js/*"]}',
        'js/lid/package.json': '{"name":"lid","version":"1.0.0"}',
        ...files,
      },
    });
  const released = (repo) =>
    JSON.parse(repo.change('fix: a').ok('--json').stdout).releases.map(({ name, tag }) => `${name} ${tag}`);

  test.each(['7.3.0', '0.3.0'])('a member of another kind keeps its own %s', (version) => {
    const repo = kitchen({
      'pyproject.toml': '[tool.uv.workspace]\nmembers = ["py/*"]\n',
      'py/tool/pyproject.toml': `[project]\nname = "tool"\nversion = "${version}"\n`,
    });
    expect(released(repo)).toEqual(['lid v1.0.1']);
    expect(repo.read('py/tool/pyproject.toml')).toContain(version);
  });

  test('a member that the releases have left behind stays out, with a warning', () => {
    const repo = kitchen({ 'js/old/package.json': '{"name":"old","version":"0.0.1"}' });
    repo.write({ 'js/lid/package.json': '{"name":"lid","version":"1.1.0"}' }).commit('feat: a').tag('v1.1.0');
    expect(repo.change('fix: b').ok('--dry-run').stderr).toContain('never followed js/old');
    expect(released(repo)).toEqual(['lid v1.1.1']);
  });

  test('a new member of the same kind joins, and one that was ahead all along stays out', () => {
    const repo = kitchen({ 'js/site/package.json': '{"name":"site","version":"7.3.0"}' });
    repo.write({ 'js/pot/package.json': '{"name":"pot","version":"0.0.0"}' });
    expect(released(repo)).toEqual(['lid v1.0.1', 'pot v1.0.1']);
  });
});

describe('from a subfolder', () => {
  test('the commands that write nothing answer for the project', () => {
    const repo = project().manifest('1.2.0').change('fix: seal lid', 'src').at('src');
    expect(['current', 'next'].map((command) => repo.ok(command).stdout)).toEqual(['1.2.0\n', '1.2.1\n']);
    expect(repo.ok('notes').stdout).toContain('seal lid');
    expect(repo.ok('--dry-run').stderr).toContain('A real run would be refused');
  });

  test('a folder with tags of its own is released', () => {
    const repo = project().change('feat: a', 'api').tag('api-v1.0.0').change('fix: b', 'api');
    repo.at('api').fails('WRONG_FOLDER', '--tag-prefix', 'v');
    repo.at('api').ok('--tag-prefix', 'api-v');
    expect(repo.tagsHere).toEqual(['api-v1.0.1']);
  });
});
