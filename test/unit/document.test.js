import fc from 'fast-check';
import { expect, test } from 'vitest';
import { updateChangelog } from '../../src/core/changelog/document.js';
import { decode } from '../../src/core/text/encoding.js';

const NEW = '## 2.0.0\n\n* new\n';
const isVersion = (text) => /^\d+\.\d+\.\d+$/.test(text);
const update = (text, more) =>
  updateChangelog(text, { pending: NEW, rebuilt: [], isVersion, previousVersion: '1.0.0', ...more });
const INTRO =
  '# Kettle 2 changelog\n\nWords.\n\n```\n## 0.0.1\n```\n\n<!--\n## 0.0.2\n-->\n\n## Upgrading to 1.0\n\n## 3.0.0 - TBD\n\n## Unreleased\n\n### Node 18.0\n\n### 2.0 migration\n\n';

test.each([
  '## v1.0.0',
  '# [1.0.0](https://example.com) (2020-01-01)',
  '### [1.0.1](https://example.com)',
  '## Version 1.0',
  '1.0.0 / 2020-01-01\n=====',
  'Version 1.0\n-----',
  '<a name="1.0.0"></a>\n## One',
  '<a name="1.0.0"></a>\n\n# 1.0.0',
  '## <small>1.0.1 (2020-01-01)</small>',
  '## @acme/kettle@1.0.0',
  '## 🎉 Kettle **v1.0.0-rc.1**',
  '## 2020-01-01',
  '## 2020-01-01, Version 1.0.0',
  '##1.0.0',
  '   ## 1.0.0',
  '## Kettle Pro v0.9.5',
  '## March 3, 2024 - v0.9.5',
  '**1.0.0**',
])('the section goes above %j', (heading) => {
  expect(update(`${INTRO}${heading}\n\nold\n`)).toBe(`${INTRO}${NEW}\n${heading}\n\nold\n`);
});

test('with no release it goes last, but above link definitions', () => {
  expect(update('# News')).toBe(`# News\n\n${NEW}`);
  expect(update('# News\n\n[a]: b\n')).toBe(`# News\n\n${NEW}\n[a]: b\n`);
});

test('a header replaces title and introduction, once', () => {
  const once = update('---\na: b\n---\n# Old\n\nWords.\n\n## Unreleased\n\n## 1.0.0\n', {
    header: '# New\n',
  });
  expect(once).toBe(`---\na: b\n---\n# New\n\n## Unreleased\n\n${NEW}\n## 1.0.0\n`);
  expect(update(once, { header: '# New\n', pending: '' })).toBe(once);
});

test('taking the new section out gives back the old bytes', () => {
  const line = fc.oneof(
    fc.constantFrom(
      '',
      '# Title',
      '## 1.0.0',
      '## Unreleased',
      '---',
      '```',
      '  ```',
      '<!--',
      '-->',
      '[a]: b',
      '<a name="1.0.0"></a>',
      '* café',
    ),
    fc.string({ unit: 'grapheme' }),
  );
  const text = fc
    .tuple(fc.array(line), fc.constantFrom('\n', '\r\n', '\r'))
    .map(([lines, eol]) => lines.join(eol));
  const encodings = [
    (t) => Buffer.from(t),
    (t) => Buffer.from(`\ufeff${t}`),
    (t) => Buffer.from(t, 'latin1'),
    (t) => Buffer.from(`\ufeff${t}`, 'utf16le').swap16(),
  ];
  const file = fc.oneof(
    fc.tuple(text, fc.constantFrom(...encodings)).map(([t, encode]) => encode(t)),
    fc.uint8Array().map(Buffer.from),
  );
  const property = fc.property(file, (bytes) => {
    const { text: old, encode } = decode(bytes);
    fc.pre(old.trim() !== '');
    const spliced = decode(encode(update(old))).text;
    const [, before, after] = /^(.*)## 2\.0\.0[\r\n]+\* new(?:\r\n?|\n)(.*)$/s.exec(spliced);
    // The blank lines that set the section off belong to it.
    const candidates = [0, 1, 2, 3, 4].map(
      (cut) => before.slice(0, before.length - cut) + after.replace(/^(?:\r\n?|\n)/, ''),
    );
    expect(candidates.map((candidate) => encode(candidate).toString('hex'))).toContain(bytes.toString('hex'));
  });
  fc.assert(property, { numRuns: 1000 });
});

test('a title with a number, and a comment in the front matter, are no release', () => {
  const top = '---\n# 1.0 of the docs\ntitle: a\n---\n# Kettle 2.0\n\nWords.\n\n';
  expect(update(`${top}## 1.0.0\n`)).toBe(`${top}${NEW}\n## 1.0.0\n`);
});

test('a heading of any shape that names the previous version counts, and a header never replaces it', () => {
  const rest = '## The all new and better Kettle 1.0.0\n\nkeep\n\n## 0.9.0\n';
  expect(update(`# Old\n\n${rest}`, { header: '# New\n' })).toBe(`# New\n\n${NEW}\n${rest}`);
  expect(update(`# Old\n\n${rest}`, { header: '# New\n', previousVersion: '1.5.0' })).toContain('keep');
});

test('a rebuilt section takes the place of its old one, or else its place in the order', () => {
  const rebuilt = ['1.2.0', '1.1.0'].map((version) => ({ version, text: `## ${version}\n\nfresh\n` }));
  const text = update('## 1.3.0\n\nkeep\n\n## 1.2.0\n\nstale\n\n## 1.1.5\n\nkeep', {
    rebuilt,
    compare: (a, b) => a.localeCompare(b),
  });
  expect(text).toBe(
    `${NEW}\n## 1.3.0\n\nkeep\n\n## 1.2.0\n\nfresh\n\n## 1.1.5\n\nkeep\n\n## 1.1.0\n\nfresh\n`,
  );
});

test('prose that names the previous version, and a marker in a fence, stay where they are', () => {
  const top =
    '# News\n\n**Note:** 1.0.0 is stable\n\n```\n<!-- tagwright:unreleased -->\n<!-- /tagwright:unreleased -->\n```\n\n## Unreleased\n\n### Fixed in 1.0.0 again\n\n';
  for (const heading of ['## 1.0.0\n', '## 0.9.0\n'])
    expect(update(top + heading)).toBe(`${top}${NEW}\n${heading}`);
});

test('"Version 1.0" is 1.0.0 to a rebuild', () => {
  const rebuilt = [{ version: '1.0.0', text: '## 1.0.0\n' }];
  expect(update('## Version 1.0\n\nold\n\n## 2019-01-01\n', { rebuilt, compare: () => 0 })).toBe(
    `${NEW}\n## 1.0.0\n\n## 2019-01-01\n`,
  );
});
