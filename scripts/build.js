// Bundles src/ into dist/. tsc adds the type declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { noSourceMap, precompiledHandlebars } from './build/handlebars.js';
import { trimmedLibraries } from './build/trim.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  define: { IS_BUILT: 'true' },
};
const asCommonJs = {
  ...common,
  format: 'cjs',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  legalComments: 'none',
  define: { ...common.define, 'import.meta.url': 'importMetaUrl' },
  banner: { js: `'use strict';const importMetaUrl = require('node:url').pathToFileURL(__filename).href;` },
};

rmSync('dist', { recursive: true, force: true });

// The library shares the dependencies that every release needs with the program around it.
const library = build({
  ...common,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  packages: 'external',
});

// The command has them inside. It is one CommonJS file, which Node starts fastest.
const command = build({
  ...asCommonJs,
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  mainFields: ['module', 'main'],
  plugins: [
    precompiledHandlebars,
    trimmedLibraries,
    {
      name: 'import-apart',
      setup: (bundler) =>
        bundler.onResolve({ filter: /^\.\/import\.js$/ }, () => ({ path: './import.cjs', external: true })),
    },
  ],
});
const importer = build({
  ...common,
  entryPoints: ['src/files/import.ts'],
  outfile: 'dist/import.cjs',
  format: 'cjs',
});

// Each library that `lazy` loads becomes one file, without the parts that are never used at run time.
const sources = readdirSync('src', { recursive: true }).flatMap((name) =>
  name.endsWith('.ts') ? [readFileSync(`src/${name}`, 'utf8')] : [],
);
const lazyLibraries = new Set(
  Array.from(sources.join('').matchAll(/\blazy<[^;]*?>\(\s*'([^']+)',?\s*\)/g), ([, name]) => name),
);
const vendored = [...lazyLibraries, 'handlebars'].map((name) =>
  build({
    ...asCommonJs,
    stdin: {
      contents: `module.exports = require(${JSON.stringify(name === 'handlebars' ? 'handlebars/dist/cjs/handlebars.js' : name)});`,
      resolveDir: '.',
    },
    outfile: `dist/vendor/${name.replace('@', '').replace(/\W/g, '-')}.cjs`,
    // cosmiconfig would need it only for loaders that are replaced.
    external: ['typescript'],
    plugins: [noSourceMap],
  }),
);

const bundled = (await Promise.all([library, command, importer, ...vendored])).flatMap(({ metafile }) =>
  Object.keys(metafile.inputs),
);
// A text that is all ASCII is read in half the time. What esbuild leaves of other characters is in regular expressions.
for (const name of ['cli.cjs', ...readdirSync('dist/vendor').map((each) => `vendor/${each}`)]) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(`dist/${name}`, readFileSync(`dist/${name}`, 'utf8').replace(/[^\0-\x7f]/g, escaped));
}

const folders = new Set(bundled.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...folders].sort().map((folder) => {
  const { name, version, license } = readJson(`${folder}/package.json`);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8').trim() : license}\n`;
});
writeFileSync(
  'dist/licenses.txt',
  ['cli.cjs and vendor/ contain the following packages.\n', ...notices].join('\n---\n\n'),
);

// `require` gets the same module. It needs an entry of its own so that TypeScript takes its types for CommonJS.
writeFileSync('dist/index.cjs', "module.exports = require('./index.js');\n");
const TYPES = [
  'BumpResult',
  'Commit',
  'ErrorCode',
  'Options',
  'PublishResult',
  'Release',
  'ReleaseError',
  'ReleaseResult',
];
writeFileSync(
  'dist/index.d.cts',
  `import type * as esm from './types/index.js' with { 'resolution-mode': 'import' };
declare const tagwright: (typeof esm)['module.exports'];
declare namespace tagwright {
${TYPES.map((name) => `  type ${name} = esm.${name};\n`).join('')}  type Scheme<Version = unknown> = esm.Scheme<Version>;
}
export = tagwright;
`,
);
