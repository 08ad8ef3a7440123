import { dirname, join } from 'node:path';
import type { GitState } from '../../core/facts/facts.js';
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
  const { stdout } = await queryGit(root, ['check-attr', '-z', '--stdin', ...names], {
    input: paths.map((path) => relativePath(root, path)).join('\0'),
  });
  const values = stdout
    .toString()
    .split('\0')
    .filter((_, index) => index % 3 === 2);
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
  const known = new Map([
    [root, [join(root, '.gitattributes'), join(commonDir, 'info/attributes')].some(namesOne)],
  ]);
  const mayHave = (path: string): boolean => {
    const folder = dirname(path);
    if (!known.has(folder))
      known.set(folder, namesOne(join(folder, '.gitattributes')) || (folder !== path && mayHave(folder)));
    return known.get(folder) === true;
  };
  return mayHave;
}
