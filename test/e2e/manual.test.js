import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, PROJECT } from '../support/repo.js';

const read = (path) => readFileSync(join(PROJECT, path), 'utf8');
const prose = (page) => read(page).replace(/^```.*?^```/gms, '');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(PROJECT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

test("the README's picture is up to date; `npm run picture` draws it", () => {
  const scratch = folder();
  const { status, stderr } = scratch.node([join(PROJECT, 'scripts/picture.js'), 'release.svg']);
  expect(status, stderr).toBe(0);
  expect(read('docs/release.svg')).toBe(scratch.read('release.svg'));
});

test.each(PAGES)('the links in %s lead to a file and a heading', (page) => {
  const anchors = (path) =>
    Array.from(prose(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...prose(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(PROJECT, path)) || (anchor && !anchors(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
