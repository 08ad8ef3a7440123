import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommitGraph } from '../../src/core/commits/graph.js';
import { toSettings } from '../../src/config/resolve.js';
import { loadConvention } from '../../src/read/config/convention.js';
import { PROJECT, WEB } from '../support/repo.js';

const settings = toSettings([{ includeBody: true, expandSquashed: true }], PROJECT);
const { reader, renderer } = await loadConvention(settings, PROJECT, [WEB]);

function notesOf(message) {
  const commits = [{ hash: 'a'.repeat(40), parents: [], time: 0, message }];
  return renderer.render({
    version: '1.0.0',
    date: new Date(0),
    commits: reader.read(commits, new CommitGraph(commits)),
  });
}

function expectContained(notes) {
  const [, ...lines] = notes.split('\n');
  expect(lines.filter((line) => !/^(?:$|\* | {2}|### (?:⚠ BREAKING CHANGES|\w[\w ]*)$)/.test(line))).toEqual(
    [],
  );
  expect(/[^\P{Cc}\n\t]|[\u2028\u2029]/u.test(notes)).toBe(false);
}

const PIECES = [
  '\n',
  '\n\n',
  '\r',
  '\u2028',
  '\u0085',
  '\x01',
  '\x021\x02',
  ' ',
  '```',
  '`',
  '<b>',
  '# ',
  '#1',
  '@a',
  '[',
  '](',
  '(',
  ')',
  '!',
  ': ',
  'fix',
  'BREAKING CHANGE: ',
  'Revert "',
  '-hash-',
  '{{',
  '\ud800',
  'gpg:',
];

test('no message crashes the parser or breaks out of its list item', async () => {
  const text = fc
    .array(fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...PIECES) }, fc.string({ unit: 'binary' })), {
      maxLength: 30,
    })
    .map((pieces) => pieces.join(''));
  const message = fc
    .tuple(fc.constantFrom('', 'fix: ', 'feat!: ', 'fix(', 'fix: a\n\nBREAKING CHANGE: '), text)
    .map((parts) => parts.join(''));
  await fc.assert(
    fc.asyncProperty(message, async (each) => expectContained(await notesOf(each))),
    { numRuns: 1500 },
  );
});

// Quadratic work on a mebibyte would take minutes, and so run into the test's time-out.
test.each([
  'a',
  ' ',
  '(',
  '[',
  '`',
  '` ``',
  '#1 ',
  '@a',
  'a/',
  'a-',
  '<',
  'fix ',
  '\n',
  '\nBREAKING CHANGE: a',
  'http://',
  '\nThis reverts commit abcd',
])('a mebibyte of %j does not stall it', async (piece) => {
  const filler = piece.repeat(2 ** 19 / piece.length);
  for (const message of [
    `fix: a${filler}b\n\n${filler}c`,
    `Revert "${filler}${filler}`,
    `fix(${filler}${filler})!: a`,
  ])
    expectContained(await notesOf(message));
});
