import { expect, test } from 'vitest';
import { parseCommandLine } from '../../src/cli/arguments.js';

test.each([
  [['--dry-run', '--firstRelease'], { dryRun: true, firstRelease: true }],
  [['--dry-run', 'false', '--sign=true'], { dryRun: false, sign: true }],
  [
    ['-nsa', '-t', '', '-r=1.0.0'],
    { noVerify: true, sign: true, commitAll: true, tagPrefix: '', releaseAs: '1.0.0' },
  ],
  [['--verify=false', '--no-git-tag-fallback'], { noVerify: true, gitTagFallback: false }],
  [['--', '--release-as', 'patch'], { releaseAs: 'patch' }],
  [['-p', '--silent'], { prerelease: '', silent: true }],
  [['--bumpFiles', 'a', 'b', '--bump-files=c'], { bumpFiles: ['a', 'b', 'c'] }],
  [['-c', 'a.json', 'b.json', 'minor'], { config: ['a.json', 'b.json'] }],
  [['--skip.tag', '--no-skip.commit'], { skip: { tag: true, commit: false } }],
  [['--scripts.postbump="a" && "b"'], { scripts: { postbump: '"a" && "b"' } }],
  [['--release-count', '0', '--context.title', 'Lid'], { releaseCount: 0, context: { title: 'Lid' } }],
  [['--types', '[{"type":"a"}]'], { types: [{ type: 'a' }] }],
  [['--types.0.type=a', '--types.0.hidden'], { types: [{ type: 'a', hidden: true }] }],
])('%j', (args, options) => {
  expect(parseCommandLine(args).options).toEqual(options);
});

test.each([
  [['-dry-run'], 'Did you mean --dry-run?'],
  [['--skip.tga'], 'Did you mean --skip.tag?'],
  [['--release-as'], 'needs a value'],
  [['--no-infile'], 'Unknown flag'],
  [['minor', 'major'], 'Unexpected word "major"'],
])('%j is bad usage', (args, text) => {
  expect(() => parseCommandLine(args)).toThrow(text);
});
