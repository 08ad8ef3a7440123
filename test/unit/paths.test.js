import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { callLayer, mergeLayers } from '../../src/config/resolve.js';
import { pathspecAtRoot, TrackedPaths } from '../../src/core/text/path-spellings.js';
import { gitName, glob, lenientTrees, realPath } from '../../src/system/files/paths.js';
import { folder } from '../support/repo.js';

const [COMPOSED, DECOMPOSED] = ['caf\u00e9', 'cafe\u0301'];
const WINDOWS = { ignoresCase: true, ignoresUnicodeForm: false };
const MAC = { ignoresCase: true, ignoresUnicodeForm: true };

describe('backslashes in options', () => {
  const onWindows = (options) => mergeLayers([callLayer(options)], '\\').options;
  const naming = (s) => ({
    bumpFiles: [`src${s}*.json`, `!src${s}old.json`, { filename: `a${s}b`, updater: `.${s}tools${s}u.js` }],
    packageFiles: `app${s}package.json`,
    extraFiles: [`dist${s}**`],
    infile: `docs${s}NEWS.md`,
    notesFile: `out${s}notes.md`,
    templates: `.${s}templates`,
    path: [`src${s}`, `:!src${s}gen`],
    gitRawCommitsOpts: { path: `lib${s}a` },
    stamps: [{ files: `ios${s}Info.plist`, key: 'a\\b', value: 'date' }],
    targets: { forge: { assets: [`build${s}*.zip`] }, docs: { run: 'tools\\send.cmd' } },
    package: `.${s}packages${s}lid${s}`,
    workspaces: { groups: [[`packages${s}*`]] },
    packages: { [`packages${s}pot`]: false, [`apps${s}*`]: { extraFiles: `dist${s}app.js` } },
    branches: { main: { infile: `docs${s}MAIN.md` } },
  });

  test('part folders on Windows, in each option that names files', () => {
    expect(onWindows(naming('\\'))).toEqual(naming('/'));
  });

  test('stay elsewhere, where they escape', () => {
    expect(mergeLayers([callLayer(naming('\\'))], '/').options).toEqual(naming('\\'));
  });

  test("stay in patterns, commands and text, and the user's objects stay their own", () => {
    const updater = new (class {
      readVersion() {}
      writeVersion() {}
    })();
    const kept = { scripts: { postbump: 'tools\\build.cmd' }, header: '\\#' };
    const entries = [
      { filename: 'a\\b', pattern: 'v(\\d+)' },
      { filename: 'c\\d', updater },
    ];
    const { bumpFiles, ...rest } = onWindows({ ...kept, bumpFiles: entries });
    expect(rest).toEqual(kept);
    expect(bumpFiles[0]).toEqual({ filename: 'a/b', pattern: 'v(\\d+)' });
    expect(bumpFiles[1].updater).toBe(updater);
  });
});

describe("git's spelling", () => {
  const files = ['Dist/Out.js', 'dist/other.js', `${COMPOSED}/package.json`];

  test.each([
    [WINDOWS, 'dist/out.js', 'Dist/Out.js'],
    [WINDOWS, 'DIST', 'Dist'],
    [WINDOWS, 'Dist/other.js', 'dist/other.js'],
    [WINDOWS, 'Dis', undefined],
    [WINDOWS, DECOMPOSED, undefined],
    [MAC, DECOMPOSED.toUpperCase(), COMPOSED],
    [{ ...MAC, ignoresCase: false }, DECOMPOSED, COMPOSED],
    [{ ...MAC, ignoresCase: false }, 'DIST', undefined],
  ])('with %o, %s is %s', (likeness, name, expected) => {
    expect(new TrackedPaths(files, likeness).find(name)).toBe(expected);
  });

  test('is what names, globs and real paths come in as, for new files too', () => {
    const repo = folder().write({ 'dist/out.js': '', [`dist/${DECOMPOSED}.js`]: '' });
    const root = realpathSync.native(repo.dir);
    lenientTrees.set(root, new TrackedPaths(['Dist/Out.js'], MAC));
    onTestFinished(() => lenientTrees.clear());
    expect(gitName(root, './DIST/')).toBe('Dist');
    expect(gitName(root, 'dist/not/yet.js')).toBe('Dist/not/yet.js');
    expect(realPath(repo.path('dist/out.js'))).toBe(join(root, 'Dist/Out.js'));
    expect(glob(['*/OUT.js', `*/${COMPOSED}.js`], root)).toEqual(['Dist/Out.js', `Dist/${COMPOSED}.js`]);
  });

  test.each([
    ['.', 'packages/Lid', ':(icase)packages/Lid/.'],
    ['.', '', ':(icase).'],
    [':!docs', 'lid', ':(exclude,icase)lid/docs'],
    [':(glob,exclude)**/*.md', 'app/[id]', ':(glob,exclude,icase)app/[[]id]/**/*.md'],
    [':(literal)a*', 'app/[id]', ':(literal,icase)app/[id]/a*'],
    [':/shared', 'lid', ':(top,icase)shared'],
    ['C:/code/common', 'lid', ':(icase)C:/code/common'],
  ])('the pathspec %s in "%s" is %s at the root', (pathspec, from, expected) => {
    expect(pathspecAtRoot(pathspec, from, true)).toBe(expected);
  });
});
