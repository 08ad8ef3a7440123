import type { Document } from 'yaml';
import { MAX_DEPTH } from '../limits.js';
import { lazy } from './lazy.js';
import { SyntaxProblem, TooDeep } from './spans.js';

export const yamlLibrary = lazy<typeof import('yaml')>('yaml');

/** Parses every document of a YAML text, with each node's place. */
export function parseYaml(text: string): Document.Parsed[] {
  const { Composer, Lexer, Parser } = yamlLibrary();
  const parser = new Parser();
  function* tokens(): Generator<import('yaml').CST.Token> {
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document and the scalar in hand.
      if (parser.stack.length > MAX_DEPTH + 2) throw new TooDeep(MAX_DEPTH, parser.offset);
    }
    yield* parser.end();
  }
  // The check for repeated keys takes quadratic time. Callers check the keys that they use.
  const documents = [...new Composer({ uniqueKeys: false }).compose(tokens(), true, text.length)];
  const error = documents.flatMap((document) => document.errors)[0];
  if (error) throw new SyntaxProblem(`it isn't valid YAML (${error.message})`, error.pos[0]);
  return documents;
}
