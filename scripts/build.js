// Bundles src/ into dist/. tsc adds the type declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const common = { bundle: true, platform: 'node', target: 'node20.19' };

/** Every release needs these. Loading them file by file would take longer than the release itself. */
const INLINED = [
  'conventional-changelog-writer',
  'conventional-commits-filter',
  'conventional-commits-parser',
  'handlebars',
  'jsonc-parser',
  'semver',
  'valibot',
];

rmSync('dist', { recursive: true, force: true });

// The library shares its dependencies with the program around it.
await build({
  ...common,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  packages: 'external',
});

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

// The command is one CommonJS file, which Node starts fastest.
const { metafile } = await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  format: 'cjs',
  mainFields: ['module', 'main'],
  external: Object.keys(readJson('package.json').dependencies).filter((name) => !INLINED.includes(name)),
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: { js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;` },
  metafile: true,
  plugins: [
    {
      // Handlebars compiles faster without source maps, and does without them when this is empty.
      name: 'no-source-map',
      setup(bundler) {
        bundler.onResolve({ filter: /^source-map$/ }, ({ path }) => ({ path, namespace: 'empty' }));
        bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
      },
    },
  ],
});

const folders = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const notices = [...folders].sort().map((folder) => {
  const { name, version } = readJson(`${folder}/package.json`);
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}\n`;
});
writeFileSync(
  'dist/cli.licenses.txt',
  ['cli.cjs contains the following packages.\n', ...notices].join('\n---\n\n'),
);
