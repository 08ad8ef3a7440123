import { expect, onTestFinished, test, vi } from 'vitest';
import { editorCommand } from '../../src/apply/editor.js';
import { pathOnDrive } from '../../src/system/files/drives.js';
import { startIn } from '../../src/system/programs.js';

// This execa only gathers its options, and its cmd.exe has left the share.
vi.mock('execa', () => {
  const bound = (options) => Object.assign((more) => bound({ ...options, ...more }), { options });
  return { execa: bound({}), execaSync: () => ({ stdout: 'C:\\Windows' }) };
});

test.each([
  ['linux', 'ed', '/a/$b', ['/bin/sh', '-c', 'exec ed "$@"', 'ed', '/a/$b']],
  ['darwin', 'code --wait', '/a b', ['/bin/sh', '-c', 'code --wait "$@"', 'code --wait', '/a b']],
  [
    'win32',
    "'C:/Program Files/pad.exe' -n",
    'C:\\%a%\\b',
    ['git', '-c', "alias.tagwright-editor=!'C:/Program Files/pad.exe' -n", 'tagwright-editor', 'C:/%a%/b'],
  ],
])('on %s, the editor %s gets the path as an argument', (platform, editor, file, expected) => {
  expect(editorCommand(editor, file, platform)).toEqual(expected);
});

const REAL = { 'P:\\': '\\\\nas\\team\\', 'Z:\\': '\\\\nas\\team\\', 'Y:\\': '\\\\nas\\home\\pat' };
const follow = (path) => (REAL[path.slice(0, 3)] ?? path.slice(0, 3)) + path.slice(3);

test.each([
  ['\\\\nas\\team\\kettle\\lid', 'P:\\kettle', 'P:\\kettle\\lid'],
  ['\\\\nas\\team\\kettle', 'P:\\kettle\\lid', 'P:\\kettle'],
  ['\\\\NAS\\team\\kettle', 'C:\\Users', 'Z:\\kettle'],
  ['\\\\nas\\home\\pat\\kettle', '\\\\nas\\home\\pat\\kettle', 'Y:\\kettle'],
  ['\\\\nas\\home\\patty', 'C:\\', '\\\\nas\\home\\patty'],
  ['\\\\nas\\other\\kettle', 'P:\\', '\\\\nas\\other\\kettle'],
  ['\\\\far\\team\\kettle', 'P:\\', '\\\\far\\team\\kettle'],
])('%s, seen from %s, is %s', (folder, cwd, expected) => {
  expect(pathOnDrive(folder, cwd, follow)).toBe(expected);
});

test('on a share without a drive, a hook runs after pushd, with its folder and its line as data', async () => {
  const { platform } = process;
  Object.defineProperty(process, 'platform', { value: 'win32' });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
  const [folder, line] = ['\\\\nas\\team\\R&D', 'echo hi!'];
  const { execa, args } = await startIn(folder, line);
  expect(execa.options.env).toMatchObject({ TAGWRIGHT_SHARE: folder, TAGWRIGHT_COMMAND: line });
  expect(args.at(-1)).toMatch(/^"pushd "!TAGWRIGHT_SHARE!" .*"!TAGWRIGHT_COMMAND!".* popd /);
});
