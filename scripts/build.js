// Bundles src/ into dist/. tsc adds the type declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import Handlebars from 'handlebars';
import { build } from 'rolldown';

const read = (path) => readFileSync(path, 'utf8');

const templates = readdirSync('templates').map((name) => {
  const text = read(`templates/${name}`).replaceAll('\r\n', '\n');
  const options = { noEscape: true, knownHelpers: { indent: true }, knownHelpersOnly: true };
  return `[${JSON.stringify(text)}, ${Handlebars.precompile(text, options)}]`;
});
const precompiledTemplates = {
  name: 'precompiled-templates',
  load: {
    filter: { id: /changelog[\\/]precompiled\.ts$/ },
    handler: () => `export const PRECOMPILED = new Map([${templates.join()}]);`,
  },
};
const common = {
  platform: 'node',
  transform: { target: 'node20.19' },
  plugins: [precompiledTemplates],
};

rmSync('dist', { recursive: true, force: true });

// The library imports all its dependencies from node_modules.
await build({
  ...common,
  input: 'src/index.ts',
  external: (name) => !name.startsWith('.') && !isAbsolute(name),
  output: { format: 'esm', codeSplitting: false, comments: false },
});

// The command is CommonJS, which Node starts fastest. It holds the dependencies that aren't loaded through `lazy`.
// What the source loads with `import()` goes to dist/cli/, so that only the runs which need it parse it.
const { output } = await build({
  ...common,
  input: { cli: 'scripts/bundle-entry.js' },
  // Shared code stays in cli.cjs, which exports it to dist/cli/. Otherwise each run would load several files.
  preserveEntrySignatures: 'allow-extension',
  resolve: { mainFields: ['module', 'main'] },
  output: {
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].cjs',
    chunkFileNames: 'cli/[name].cjs',
    comments: false,
    charset: 'ascii',
    // Function names and line breaks stay, so that a stack trace can be read.
    minify: { mangle: { keepNames: true }, codegen: { removeWhitespace: false } },
  },
});

const folders = output
  .flatMap(({ moduleIds }) => moduleIds)
  .flatMap((path) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path) ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(read(`${folder}/package.json`));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${file ? read(`${folder}/${file}`).trim() : license}\n`;
});
writeFileSync(
  'dist/licenses.txt',
  ['cli.cjs and cli/ contain the following packages.\n', ...notices].join('\n---\n\n'),
);

// `require` gets the same module. It needs an entry of its own so that TypeScript takes its types for CommonJS.
// Under Yarn's PnP, Node 20 can't `require` that module, so it gets the copy in the command's bundle.
writeFileSync(
  'dist/index.cjs',
  "module.exports = process.versions.pnp ? require('./cli.cjs').library : require('./index.js');\n",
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
