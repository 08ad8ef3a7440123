// ESLint rules for the imports among the source files. Unlike eslint-plugin-import's, they count type imports and `import()` too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const known = new Map();

function importsOf(file, text) {
  if (text !== undefined || !known.has(file)) {
    const imports = ts
      .preProcessFile(text ?? readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName, pos }) => ({ pos, path: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')) }));
    known.set(
      file,
      imports.filter(({ path }) => existsSync(path)),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports from one file to another. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains)
    for (const { path } of importsOf(file)) if (!chains.has(path)) chains.set(path, [...chain, path]);
  return chains.get(to);
}

/** A rule that reports each import for which `problemOf` has a message. */
function rule(problemOf) {
  return {
    meta: { schema: false },
    create: (context) => ({
      Program() {
        const { filename, sourceCode } = context;
        for (const { path, pos } of importsOf(filename, sourceCode.text)) {
          const message = problemOf(path, context);
          if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
        }
      },
    }),
  };
}

export default {
  'no-import-circles': rule((path, { filename, cwd }) => {
    const chain = chainBetween(path, filename)?.map((file) => relative(cwd, file));
    return chain && `Import circle: ${chain.join(' → ')}`;
  }),
  /** Its options are the folders of `src` that the file may not import. */
  'no-imports-from': rule((path, { options, cwd }) => {
    const folder = options.find((each) => path.startsWith(resolve(cwd, 'src', each) + sep));
    return folder && `This folder may not import ${folder}/.`;
  }),
};
