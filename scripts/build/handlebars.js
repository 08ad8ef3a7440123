// Gives the command's bundle a Handlebars that has the built-in templates compiled already, and loads its compiler only for others.
import { readdirSync, readFileSync } from 'node:fs';
import { asFunction, SUPPORT } from './templates.js';

const OPTIONS = { noEscape: true, knownHelpers: { indent: true }, knownHelpersOnly: true };

const keyOf = (source, options) => JSON.stringify([source, options]);
const known = [
  ...readdirSync('templates').map((name) => [
    readFileSync(`templates/${name}`, 'utf8').replaceAll('\r\n', '\n'),
    OPTIONS,
  ]),
  // What src/changelog/render.ts hands to conventional-changelog-writer.
  ['{{text}}', { noEscape: true }],
];
const compiled = known.map(
  ([source, options]) => `[${JSON.stringify(keyOf(source, options))}, ${asFunction(source)}]`,
);

const SHIM = `
import runtime from 'handlebars/dist/cjs/handlebars.runtime.js';
${SUPPORT}
const COMPILED = new Map([${compiled.join(',')}]);
const full = () => require('./vendor/handlebars.cjs');
function withCompiler(instance) {
  instance.create = () => withCompiler(runtime.create());
  instance.parse = (source) => full().parse(source);
  instance.compile = (source, options) => {
    let template = COMPILED.get(JSON.stringify([source, options]))?.(instance);
    // A partial that is given as text is compiled with the options of the template that calls it.
    const compiled = () =>
      instance.template({ ...new Function('return ' + full().precompile(source, { ...options }))(), compilerOptions: options });
    return template ?? ((...args) => (template ??= compiled())(...args));
  };
  return instance;
}
export default withCompiler(runtime.create());
`;

export const precompiledHandlebars = {
  name: 'precompiled-handlebars',
  setup(bundler) {
    bundler.onResolve({ filter: /^handlebars$/ }, ({ path }) => ({ path, namespace: 'shim' }));
    bundler.onResolve({ filter: /^\.\/vendor\// }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: 'shim' }, () => ({ contents: SHIM, resolveDir: '.' }));
  },
};

/** Handlebars compiles faster without source maps, and does without them when this module is empty. */
export const noSourceMap = {
  name: 'no-source-map',
  setup(bundler) {
    bundler.onResolve({ filter: /^source-map$/ }, ({ path }) => ({ path, namespace: 'empty' }));
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};
