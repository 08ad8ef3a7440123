import { CommitParser } from 'commits-parser-7';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFooterParser } from '../../src/core/commits/footers.js';

const PIECES = [
  ...[
    '\n',
    '\n',
    '\n',
    '\n\n',
    '\n\n',
    '\n\n\n',
    ' ',
    ' ',
    ' ',
    ': ',
    ':',
    ', ',
    '.',
    '(',
    ')',
    '* ',
    '/',
    '-',
  ],
  ...['fix', 'Closes', 'closes ', 'resolved ', 'prefix', 'fixups', 'Refs: ', 'Refs ', 'lid', 'é', '@ann'],
  ...['#1', '#22', '#lid', '#a-3', 'gh-4', 'GH-5', '!6', 'acme/lid', 'https://', 'https://example.com/#7'],
  ...['\nBREAKING CHANGE: ', '\nBREAKING CHANGE:', '\nNOTE: ', '\nCloses #8', '\nSigned-off-by: Ann'],
];
const messages = fc
  .tuple(
    fc.constantFrom('fix: ', 'feat(lid)!: ', 'Merge #9\n\nfeat: ', 'seal '),
    fc.array(fc.constantFrom(...PIECES), { maxLength: 30, size: 'max' }),
  )
  .map(([start, pieces]) => start + pieces.join(''));

test.each([
  {},
  { issuePrefixes: ['#', 'gh-', /!/], noteKeywords: ['BREAKING CHANGE', 'NOTE'] },
  { issuePrefixes: ['GH-'], issuePrefixesCaseSensitive: true, referenceActions: ['refs', 'fix'] },
  { referenceActions: null, mergePattern: /^Merge #(\d+)$/, mergeCorrespondence: ['id'] },
  { issuePrefixes: null, breakingHeaderPattern: /^(\w*)(?:\((.*)\))?!: (.*)$/ },
])('a message is read as conventional-commits-parser 7 reads it, with %o', (options) => {
  const theirs = new CommitParser({ ...options, fieldPattern: undefined });
  const ours = createFooterParser({ ...options, fieldPattern: undefined });
  fc.assert(
    fc.property(messages, (message) => void expect(ours(message)).toEqual(theirs.parse(message))),
    { numRuns: 5000 },
  );
});

test.each(['a', 'a/', ' ', '#', '#a', 'fix ', 'http://'])('long lines of "%s" are read at once', (piece) => {
  const line = piece.repeat(1000 / piece.length);
  const start = process.cpuUsage();
  createFooterParser({})(`fix: seal\n${`\n${line}.`.repeat(200)}`);
  expect(process.cpuUsage(start).user).toBeLessThan(2_000_000);
});
