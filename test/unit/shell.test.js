import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inTurn, quote, shellFlag, shellOf } from '../../src/core/text/shell.js';
import { skipWithout } from '../support/platform.js';

const MODULES =
  'C:\\Program Files\\WindowsPowerShell\\Modules;C:\\Windows\\system32\\WindowsPowerShell\\v1.0\\Modules';
const IN_POWERSHELL = `C:\\Users\\pat\\Documents\\WindowsPowerShell\\Modules;${MODULES}`;

test.each([
  ['linux', {}, 'sh'],
  ['darwin', { PSModulePath: '/usr/local/share/powershell/Modules' }, 'powershell'],
  ['win32', {}, 'cmd'],
  ['win32', { PSModulePath: MODULES }, 'cmd'],
  ['win32', { PSModulePath: IN_POWERSHELL }, 'powershell'],
  ['win32', { PSModulePath: IN_POWERSHELL, MSYSTEM: 'MINGW64' }, 'git-bash'],
])('on %s with %j, the shell is %s', (platform, env, shell) => {
  expect(shellOf(platform, env)).toBe(shell);
});

test.each([
  ['+refs/tags/lid@1.0.0:a', '+refs/tags/lid@1.0.0:a', '+refs/tags/lid@1.0.0:a'],
  ['--skip.tag', '--skip.tag', '--skip.tag'],
  ['my app/v.json', "'my app/v.json'", '"my app/v.json"'],
  ["it's", "'it'\\''s'", `"it's"`],
  ['a&b', "'a&b'", '"a&b"'],
  ['a\\b', "'a\\b'", '"a\\b"'],
  ['=a', "'=a'", '"=a"'],
  ['@acme', '@acme', '"@acme"'],
  ['a,b', 'a,b', '"a,b"'],
  ['-a.b', '-a.b', '"-a.b"'],
  ['--', '--', '"--"'],
  ['5%', '5%', '"5%"'],
])('%s is %s in sh, and %s in every shell of Windows', (word, inSh, onWindows) => {
  expect(quote(word, 'sh')).toBe(inSh);
  for (const shell of ['cmd', 'powershell', 'git-bash']) expect(quote(word, shell)).toBe(onWindows);
});

test.each([
  ["it's $5", `"it's $5"`, "'it''s $5'"],
  ['a`b', '"a`b"', "'a`b'"],
  ['say "hi"', '"say ""hi"""', `'say "hi"'`],
  ['“it’s”', '"“it’s”"', "'“it’’s”'"],
  ['a %OS%', '"a "%"OS"%', "'a %OS%'"],
  ['my app\\', '"my app\\\\"', "'my app\\'"],
])('%s is %s in cmd.exe, and %s in PowerShell', (word, inCmd, inPowerShell) => {
  expect([quote(word, 'cmd'), quote(word, 'powershell')]).toEqual([inCmd, inPowerShell]);
});

test.each(['sh', 'git-bash'])('sh reads back the words for %s', (shell) => {
  skipWithout('sh as the shell');
  const unit = fc.constantFrom(...'a1 \t\n\'"`$\\!%^&|;<>(){}[]*?~#@,=:.-é“’');
  const words = fc.sample(fc.string({ unit, maxLength: 5 }), 2000);
  const input = `printf '%s\\0' ${words.map((word) => quote(word, shell)).join(' ')}`;
  expect(execFileSync('sh', { input, encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(words);
});

test('an empty value is joined to its flag in PowerShell', () => {
  expect(shellFlag('--tag-prefix', '', 'sh')).toBe('--tag-prefix ""');
  expect(shellFlag('--tag-prefix', '', 'powershell')).toBe('--tag-prefix=');
  expect(shellFlag('--tag-prefix', '@', 'powershell')).toBe('--tag-prefix "@"');
});

test('PowerShell gets no &&', () => {
  expect(inTurn(['git push', 'npm publish'], 'cmd')).toBe('`git push && npm publish`');
  expect(inTurn(['git push', 'npm publish'], 'powershell')).toBe('`git push`, then `npm publish`');
});
