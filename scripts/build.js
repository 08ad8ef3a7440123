// Bundles src/ into dist/. tsc adds the type declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import Handlebars from 'handlebars';

const read = (path) => readFileSync(path, 'utf8');

const templates = readdirSync('templates').map((name) => {
  const text = read(`templates/${name}`).replaceAll('\r\n', '\n');
  const options = { noEscape: true, knownHelpers: { indent: true }, knownHelpersOnly: true };
  return `[${JSON.stringify(text)}, ${Handlebars.precompile(text, options)}]`;
});
const precompiledTemplates = {
  name: 'precompiled-templates',
  setup: (bundler) =>
    bundler.onLoad({ filter: /changelog[\\/]precompiled\.ts$/ }, () => ({
      contents: `export const PRECOMPILED = new Map([${templates.join()}]);`,
    })),
};
const common = { bundle: true, platform: 'node', target: 'node20.19', plugins: [precompiledTemplates] };

rmSync('dist', { recursive: true, force: true });

// The library imports all its dependencies from node_modules.
await build({
  ...common,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  packages: 'external',
});

// The command is one CommonJS file, which Node starts fastest. It holds the dependencies that aren't loaded through `lazy`.
const { metafile } = await build({
  ...common,
  stdin: {
    contents: "export { main } from './cli/main.ts'; export const library = () => require('./index.ts');",
    resolveDir: 'src',
  },
  outfile: 'dist/cli.cjs',
  format: 'cjs',
  mainFields: ['module', 'main'],
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  legalComments: 'none',
  metafile: true,
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: { js: `'use strict';const importMetaUrl = require('node:url').pathToFileURL(__filename).href;` },
});

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(read(`${folder}/package.json`));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${file ? read(`${folder}/${file}`).trim() : license}\n`;
});
writeFileSync(
  'dist/licenses.txt',
  ['cli.cjs contains the following packages.\n', ...notices].join('\n---\n\n'),
);

// `require` gets the same module. It needs an entry of its own so that TypeScript takes its types for CommonJS.
// Under Yarn's PnP, Node 20 can't `require` that module, so it gets the copy in the command's bundle.
writeFileSync(
  'dist/index.cjs',
  "module.exports = process.versions.pnp ? require('./cli.cjs').library()['module.exports'] : require('./index.js');\n",
);
const values = Object.keys(await import('../dist/index.js')).filter((name) => !/^default$|\./.test(name));
const types = read('src/index.ts').match(/(?<=^export type {[\w\s,]*)\w+/gm);
const members = [
  ...values.map((name) => `const ${name}: typeof esm.${name};`),
  ...[...types, 'ReleaseError'].map((name) =>
    name === 'Scheme'
      ? 'type Scheme<Version = unknown> = esm.Scheme<Version>;'
      : `type ${name} = esm.${name};`,
  ),
];
writeFileSync(
  'dist/index.d.cts',
  `import type * as esm from './types/index.js' with { 'resolution-mode': 'import' };
declare function tagwright(options?: esm.Options): Promise<esm.ReleaseResult>;
declare namespace tagwright {
${members.map((member) => `  export ${member}\n`).join('')}  export { commitAndTagVersion as default };
}
export = tagwright;
`,
);
