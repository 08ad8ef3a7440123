import { CLOSING, endOfInterpolation, endOfQuoted, type Token } from '../../core/formats/syntax/source.js';
import { MAX_DEPTH } from '../../core/limits.js';
import { TooDeep } from '../../core/text/spans.js';

/** A comment, what opens a string or a sigil, a word or a character such as `?"`, a break, or a mark. */
const NEXT =
  /#.*|(~(?:[a-z]|[A-Z][A-Z\d]*)(?="""|'''|["'/|([{<]))?("""|'''|["']|(?<=~\w+)[/|([{<])|(\?\\?\S|@?\w+[?!]?)|([\r\n;,])|(\S)/g;

/** The tokens of Elixir code, whose strings may hold code with strings of its own. */
export function* elixirTokens(text: string, from = 0, depth = 0): Generator<Token> {
  if (depth > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, from);
  const skipCode = (start: number): number => endOfInterpolation(elixirTokens(text, start, depth + 1), start);
  for (let end = from; ;) {
    NEXT.lastIndex = end;
    const match = NEXT.exec(text);
    if (!match) return;
    const { 0: whole, 1: sigil = '', 2: quote, 3: word, 4: pause, 5: mark, index: start } = match;
    // A sigil in capitals has no interpolation.
    const skip = /[A-Z]/.test(sigil) ? undefined : skipCode;
    const close = quote && (CLOSING[quote] ?? quote);
    end = close ? endOfQuoted(text, start + sigil.length, { close }, skip) : start + whole.length;
    const kind = quote ? 'string' : word ? 'word' : pause ? 'break' : mark && 'mark';
    if (kind) yield { kind, text: text.slice(start, end), start, end };
  }
}
