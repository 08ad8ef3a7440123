import { dirname, join } from 'node:path';
import type { GitState } from '../../core/facts/facts.js';
import { rememberTexts } from '../../core/text/lazy.js';
import { chunks } from '../../core/text/values.js';
import type { FileForm } from '../../core/updaters/edit.js';
import { relativePath } from '../files/paths.js';
import { isFile, readText } from '../files/read.js';
import type { Repository } from './repository.js';
import { queryGit } from './run.js';

/** The line ends and the encoding that git would check these files out with. */
export async function readForms(
  { root }: Repository,
  paths: readonly string[],
  { autocrlf, eol: native = 'native' }: GitState['lineEnds'],
): Promise<Map<string, FileForm>> {
  if (paths.length === 0) return new Map();
  const names = ['text', 'eol', 'working-tree-encoding'];
  const input = paths.map((path) => relativePath(root, path)).join('\0');
  const { stdout } = await queryGit(root, ['check-attr', '-z', '--stdin', ...names], { input });
  const values = chunks(stdout.toString().split('\0'), 3).map(([, , value]) => value);
  const textGetsCrlf =
    autocrlf !== 'input' && (native === 'crlf' || (native === 'native' && process.platform === 'win32'));
  return new Map(
    paths.map((path, index) => {
      const [text, eol, encoding = ''] = values.slice(index * names.length);
      const wantsCrlf = eol === 'crlf' || autocrlf === true || (text !== 'unspecified' && textGetsCrlf);
      const isUtf8 = /^(?:|unspecified|unset|set|utf-?8)$/i.test(encoding);
      const crlf = wantsCrlf && text !== 'unset' && eol !== 'lf';
      return [path, { crlf, encoding: isUtf8 ? undefined : encoding }];
    }),
  );
}

/** Tests whether an attribute file that applies to a path names an encoding. If none does, git needn't be asked. */
export function encodingFinder({ root, commonDir }: Repository): (path: string) => boolean {
  const namesOne = (file: string): boolean =>
    isFile(file) && (readText(file) ?? '').includes('working-tree-encoding');
  const appliesIn = rememberTexts((folder): boolean => {
    if (namesOne(join(folder, '.gitattributes'))) return true;
    if (folder === root) return namesOne(join(commonDir, 'info/attributes'));
    return dirname(folder) !== folder && appliesIn(dirname(folder));
  });
  return (path) => appliesIn(dirname(path));
}
