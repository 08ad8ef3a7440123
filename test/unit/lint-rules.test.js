import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { ECOSYSTEMS } from '../../src/ecosystems/index.js';

// The project's own config is used, but without types, so that the files needn't exist.
const eslint = new ESLint({
  overrideConfig: typescript.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ['local/no-imports-from', 'local/no-ecosystem-files'].includes(ruleId),
});

async function problems(folder, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${folder}/sample.ts` });
  return messages.map(({ message }) => message);
}

test('read/ may not import plan/', async () => {
  const code = "import type { Plan } from '../plan/plan.js';";
  expect(await problems('read', code)).toEqual(['This folder may not import plan/.']);
  expect(await problems('commands', code)).toEqual([]);
});

test.each([
  ["join(cwd, 'package.json')", 'package.json'],
  ['read(`${folder}/Cargo.toml`)', 'Cargo.toml'],
  ['/(?:^|\\/)\\.npmrc$/.test(path)', '.npmrc'],
])('only ecosystems/ may have %s', async (code, name) => {
  expect(await problems('read', code)).toEqual([`Only ecosystems/ may name ${name}. Import it from there.`]);
  expect(await problems('ecosystems/npm', code)).toEqual([]);
});

test.each(["fail('Set `repository` in package.json.')", 'remove(`${index}.lock`)'])(
  'any folder may have %s',
  async (code) => expect(await problems('read', code)).toEqual([]),
);

test('the linter knows the files of every ecosystem', async () => {
  const names = ECOSYSTEMS.flatMap(({ manifests, markers = [], lockfiles, workspace, registry }) => [
    ...manifests,
    ...markers,
    ...(workspace?.manifests ?? []),
    ...(registry?.loginFiles ?? []),
    ...Object.keys({ ...lockfiles, ...workspace?.dependencies?.lockfiles }),
    ...Object.keys({ ...workspace?.dependencies?.sealedLockfiles }),
  ]);
  for (const name of names) expect(await problems('read', `open('${name}')`), name).toHaveLength(1);
});
