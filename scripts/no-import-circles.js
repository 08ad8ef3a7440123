// An ESLint rule against import circles. Unlike eslint-plugin-import's, it counts type imports and `import()` too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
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

export default {
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { path, pos } of importsOf(filename, sourceCode.text)) {
        const chain = chainBetween(path, filename)?.map((file) => relative(cwd, file));
        if (chain)
          context.report({
            loc: sourceCode.getLocFromIndex(pos),
            message: `Import circle: ${chain.join(' → ')}`,
          });
      }
    },
  }),
};
