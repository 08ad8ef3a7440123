import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, project, WEB } from '../support/repo.js';

function notesOf(message, config, ...args) {
  const repo = project({ config }).change(message);
  repo.ok(...args);
  return repo.changelog;
}

describe('the document', () => {
  test.each([
    ['Latin-1', 'latin1', '\n', 'café'],
    ['UTF-16', 'utf16le', '\r\n', 'café'],
    ['UTF-8 with CRLF', 'utf8', '\r\n', 'café'],
  ])('keeps what people wrote, in %s', (_, encoding, eol, word) => {
    const mark = encoding === 'latin1' ? '' : '\ufeff';
    const top =
      `${mark}---\ntitle: News\n---\n# History\n\nOur own words.\n\n## [Unreleased]\n\n- a plan\n\n`.replaceAll(
        '\n',
        eol,
      );
    const rest = `## v1.0.0\n\n- ${word}\n\n## Version 0.9\n\n- old`.replaceAll('\n', eol);
    const repo = project()
      .write({ 'CHANGELOG.md': Buffer.from(top + rest, encoding) })
      .commit(`fix!: ${word}`);
    repo.ok();
    const text = repo.read('CHANGELOG.md', encoding);
    expect([text.slice(0, top.length), text.slice(-rest.length)]).toEqual([top, rest]);
    expect(text).toContain(
      `${encoding === 'latin1' ? '&#9888;' : '⚠'} BREAKING CHANGES${eol}${eol}* ${word}${eol}`,
    );
  });

  test('a rebuild puts each commit under the earliest release that has it', () => {
    const repo = project()
      .switch('-c', 'topic')
      .change('feat: add whistle')
      .switch('main')
      .change('fix: drip')
      .released('1.0.1');
    repo.git('merge', 'topic', '-m', 'Merge topic');
    repo
      .write({
        'CHANGELOG.md': '# Ours\n\n## 1.0.1\n\nstale\n\n## 0.1.0\n\nolder\n\n[docs]: https://example.com\n',
      })
      .commit('docs: news');
    expect(repo.cuts('1.1.0', '--release-count', '0').stderr).toContain('drops 1 section');
    expect(
      repo.changelog
        .replace(/ \(\[.*|\]\(.*/g, '')
        .split('\n')
        .filter(Boolean),
    ).toEqual([
      ...[
        '# Ours',
        '## [1.1.0',
        '### Features',
        '* add whistle',
        '## [1.0.1',
        '### Bug Fixes',
        '* drip',
        '## 1.0.0 (2023-11-14)',
      ],
      '[docs]: https://example.com',
    ]);
  });

  test('releaseCount 2 writes the previous section again and keeps the rest', () => {
    const repo = project().change('fix: drip').released('1.0.1');
    repo
      .write({ 'CHANGELOG.md': '## 1.0.1\n\nstale\n\n## 1.0.0\n\nby hand\n' })
      .commit('feat: a')
      .ok('--release-count', '2');
    expect(repo.changelog).toMatch(
      /^## \[1\.1\.0.*\n\n## \[1\.0\.1.*\* drip.*\)\n\n## 1\.0\.0\n\nby hand\n$/s,
    );
    expect(repo.changelog).not.toContain('stale');
  });

  test('an Unreleased section is refreshed, and replaced by the release', () => {
    const repo = project().change('feat: add whistle');
    repo.ok('--unreleased');
    repo.untouched(() => repo.ok('--unreleased'));
    expect([repo.changelog, repo.version, repo.tagsHere]).toEqual([
      expect.stringContaining(`## [Unreleased](${WEB}/compare/v1.0.0...HEAD)\n`),
      '1.0.0',
      [],
    ]);
    repo.commit('docs: news').change('fix: drip').ok('--unreleased');
    repo.cuts('1.1.0');
    expect(repo.changelog.match(/whistle|unreleased/gi)).toEqual(['whistle']);
  });
});

describe('the text', () => {
  test('stays text', () => {
    expect(notesOf('feat: wrap <Lid> in `<details>` for {{version}} and $& \x1b[31m')).toContain(
      '* wrap &lt;Lid> in `<details>` for {{version}} and $& [31m (',
    );
  });

  test('links whole references and handles only', () => {
    const notes = notesOf(
      'fix: use #ff0000 as acme/stove#31 does, for @acme_x/pot, `#2`, a@b.c and @pat-d.\n\nSee #12ab',
    );
    expect(notes).toContain(
      '* use #ff0000 as [acme/stove#31](https://github.com/acme/stove/issues/31) does, for @acme_x/pot, `#2`, a@b.c and [@pat-d](https://github.com/pat-d). (',
    );
    expect(notes).not.toContain('references');
    expect(notesOf('fix: thank @pat', { linkMentions: false })).toContain('* thank @pat (');
  });

  test('a prefix matches at a word boundary', () => {
    const config = {
      issuePrefixes: ['POT-'],
      issueUrlFormat: 'https://jira.example.com/browse/{{prefix}}{{id}}',
    };
    expect(notesOf('fix: POT-12 like TEAPOT-99', config)).toContain(
      '* [POT-12](https://jira.example.com/browse/POT-12) like TEAPOT-99 (',
    );
  });

  test('has no links without a remote, and takes them from package.json first', () => {
    const repo = project().change('fix: a #1');
    repo.git('remote', 'remove', 'origin');
    repo.ok();
    expect(repo.newest).toMatch(/^## 1\.0\.1 \(.*\)\n\n### Bug Fixes\n\n\* a #1 \w{7}\n$/);
    repo.git('remote', 'add', 'upstream', `${WEB}.git`);
    expect(repo.ok('--dry-run').stdout).toContain(`${WEB}/compare/`);
    repo.manifest('1.0.1', { repository: 'gitlab:acme/pot' }).commit('fix: b (!5)').ok();
    expect(repo.newest).toContain('[!5](https://gitlab.com/acme/pot/-/merge_requests/5)');
  });

  test('may show bodies and contributors', () => {
    const repo = project().write({ '.mailmap': 'Second Author <old@example.com>\n' });
    repo.commit(
      'fix: drip\n\nThe seal was dry.\n\nNote: mind it.\n\n## 9.9.9\n\nCo-authored-by: old <old@example.com>\nCo-authored-by: helper[bot] <h@example.com>',
    );
    repo.ok('--include-body', '--contributors');
    expect(repo.newest).toMatch(
      /\* drip .*\n\n {2}The seal was dry\.\n\n {2}Note: mind it\.\n\n {2}\\## 9\.9\.9\n\n### Contributors\n\n\* Second Author\n\* Test Author\n$/,
    );
  });

  test('is dated in the time zone', () => {
    const repo = project();
    repo.env.SOURCE_DATE_EPOCH = '1767222000';
    expect(repo.ok('--dry-run').stdout).toContain('(2025-12-31)');
    expect(repo.ok('--dry-run', '--time-zone', 'Asia/Tokyo').stdout).toContain('(2026-01-01)');
    repo.refuses('USAGE', '--time-zone', 'Mars/Base');
  });
});

describe('customising', () => {
  test('a templates folder overrides single files', () => {
    const repo = project({ config: { templates: 'look' } })
      .write({ 'look/commit.hbs': '- {{subject}} in {{@root.version}}\r\n' })
      .change('fix: drip');
    repo.ok();
    expect(repo.newest).toMatch(/\n### Bug Fixes\n\n- drip in 1\.0\.1\n$/);
  });

  test('a broken template is an error before any write, used or not', () => {
    const repo = project({ config: { templates: 'look' } }).write({ 'look/commit.hbs': '{{#if}' });
    expect(repo.refuses('INVALID_TEMPLATE')).toContain('look/commit.hbs');
    expect(repo.refuses('INVALID_TEMPLATE', '--templates', 'nowhere')).toContain("doesn't exist");
    expect(
      project({ config: '{ writerOpts: { headerPartial() { throw new Error("no") } } }' }).refuses(
        'INVALID_TEMPLATE',
      ),
    ).toContain('writerOpts.headerPartial');
  });

  test.each([
    [
      'a mutating transform',
      '{ commitPartial: "- {{subject}}!", transform(c) { c.subject = c.subject.toUpperCase(); return c } }',
      '### fix\n\n- DRIP!\n',
    ],
    [
      'a main template',
      '{ mainTemplate: "{{version}}:{{#each commitGroups}}{{#each commits}}{{> short}}{{/each}}{{/each}}", partials: { short: " {{subject}}" } }',
      '\n1.0.1: drip\n',
    ],
    [
      'a render function',
      '{ commitPartial: (context, commit) => `${commit.subject} in ${context.version}` }',
      '\n* drip in 1.0.1\n',
    ],
    [
      'a template function',
      '{ template: (c) => `${c.headerPartial(c)}+ ${c.commitPartial(c, c.commitGroups[0].commits[0])}` }',
      ')+ drip ([',
    ],
    [
      'finalizeContext',
      '{ finalizeContext: async (context) => ({ ...context, title: "Lid" }) }',
      ') "Lid" (',
    ],
  ])('writerOpts with %s', (_, writerOpts, expected) => {
    expect(notesOf('fix: drip', `{ writerOpts: ${writerOpts} }`)).toContain(expected);
  });

  test('context, URL functions and further log fields reach the templates', () => {
    const config = `{
      context: { preamble: "Hello." },
      formatCompareUrl: ({ currentTag }) => "https://example.com/" + currentTag,
      gitRawCommitsOpts: { format: "%B%n-hash-%n%H%n-authorName-%n%an" },
      writerOpts: { commitPartial: "* {{subject}} by {{authorName}} on {{committerDate}}" },
    }`;
    expect(notesOf('fix: drip\n\n-authorName-\nnobody', config)).toMatch(
      /\(https:\/\/example\.com\/v1\.0\.1\).*\n\nHello\.\n\n### Bug Fixes\n\n\* drip by Test Author on 2023-11-14\n$/,
    );
  });

  test.each([
    [8, 'angular'],
    [9, 'conventional-changelog-angular'],
  ])('the angular preset %d, as %s', (generation, preset) => {
    const repo = project().install(
      'conventional-changelog-angular',
      join(PROJECT, `node_modules/preset-angular-${generation}`),
    );
    const { head } = repo.change('feat: a').change('perf(lid): boil sooner (#3)');
    repo.cuts('1.1.0', '--preset', preset);
    expect(repo.newest).toMatch(/^# \[1\.1\.0\]\(.*compare\/v1\.0\.0\.\.\.v1\.1\.0\)/);
    expect(repo.newest).toContain(
      `### Performance Improvements\n\n* **lid:** boil sooner ([#3](${WEB}/issues/3)) ([${head.slice(0, 7)}](${WEB}/commit/${head}))`,
    );
  });

  test('a preset of the oldest kind, which answers through a callback', () => {
    const preset =
      'module.exports = (done) => void setTimeout(done, 1, null, { recommendedBumpOpts: { whatBump: () => ({ level: 0 }) } })';
    project().write({ 'old.cjs': preset }).change('fix: a').cuts('2.0.0', '--preset', './old.cjs');
  });

  test('conventionalcommits is the built-in preset, and a missing one says how to install it', () => {
    const types = [{ type: 'docs', section: 'Manual' }];
    expect(notesOf('docs: a', { preset: 'conventionalcommits', types })).toContain('### Manual');
    expect(notesOf('docs: a', { preset: { name: 'conventionalcommits', types } })).toContain('### Manual');
    expect(project().refuses('PRESET_NOT_FOUND', '--preset', 'ember')).toContain(
      'conventional-changelog-ember',
    );
  });
});

test("the command's compiled templates write what Handlebars writes for the library", () => {
  const repo = project({ config: { includeBody: true, contributors: true, context: { title: 'Steam' } } })
    .change('feat(lid)!: add a hinge\n\nIt swings.\nBoth ways.\n\nCloses #1, #2\nRefs #3 and acme/pot#4')
    .change('fix: stop the drip')
    .change('perf: boil\n\nBREAKING CHANGE: hot\nand loud');
  for (const remote of ['kept', 'removed']) {
    if (remote === 'removed') repo.git('remote', 'remove', 'origin');
    const ofLibrary = repo.program(
      "import { planRelease } from 'tagwright'; console.log((await planRelease()).releases[0].notes)",
    );
    expect(repo.ok('notes').stdout.trim()).toBe(ofLibrary);
    expect(ofLibrary).toMatch(/"Steam"[^]*⚠[^]*closes[^]*references[^]*Both ways[^]*Contributors/);
  }
});
