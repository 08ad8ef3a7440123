import { CLOSING, endOfInterpolation, endOfQuoted, type Token } from '../../core/formats/syntax/source.js';
import { MAX_DEPTH } from '../../core/limits.js';
import { SyntaxProblem, TooDeep } from '../../core/text/spans.js';

const IGNORED = /(?:[^\S\r\n]|\\\r?\n)+|#.*|^=begin\b[^]*?^=end\b.*|^__END__$[^]*/my;
/** With globals such as `$/` and `$'`, which open nothing. */
const WORD = /\$[^\w\s]|[@$]*[\w\u0080-\uffff]+(?:[?!](?!=))?/y;
const HEREDOC = /<<([~-]?)(?:(["'`])(.+?)\2|([A-Za-z_]\w*))/y;
const PERCENT = /%[qQwWiIrsx]?(?=[^\w\s])/y;
const CHARACTER = /\?(?:\\.|\S)(?!\w)|:[/%`]/y;
const BEFORE_VALUE = /^(?:if|elsif|unless|while|until|when|and|or|not|return|then|else|in)$/;

/** The tokens of Ruby code. A regular expression can't find them, since strings nest and a heredoc's text comes later. */
export function* rubyTokens(text: string, from = 0, depth = 0): Generator<Token> {
  if (depth > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, from);
  const skipCode = (start: number): number => endOfInterpolation(rubyTokens(text, start, depth + 1), start);
  const heredocs: RegExpExecArray[] = [];
  let previous: Token | undefined;

  function scan(start: number): [Token['kind'], number] {
    const character = text.charAt(start);
    const word = matchAt(WORD, text, start);
    if (word) return ['word', start + word[0].length];
    if (/[\r\n;,]/.test(character)) return ['break', start + (text.startsWith('\r\n', start) ? 2 : 1)];
    const isValue = startsValue(text, start, previous);
    if (character === "'") return ['string', endOfQuoted(text, start, { close: character })];
    if (/["`]/.test(character) || (isValue && character === '/'))
      return ['string', endOfQuoted(text, start, { close: character }, skipCode)];
    if (!isValue) return ['mark', start + (text.startsWith('<<', start) ? 2 : 1)];
    const percent = matchAt(PERCENT, text, start)?.[0];
    if (percent) {
      const open = text.charAt(start + percent.length);
      const close = CLOSING[open];
      const ends = close ? { open, close } : { close: open };
      const skip = /[qwis]/.test(percent) ? undefined : skipCode;
      return ['string', endOfQuoted(text, start + percent.length, ends, skip)];
    }
    const heredoc = previous?.text === 'class' ? null : matchAt(HEREDOC, text, start);
    if (heredoc) heredocs.push(heredoc);
    const short = heredoc ?? matchAt(CHARACTER, text, start);
    return short ? ['string', start + short[0].length] : ['mark', start + 1];
  }

  for (let start = from; start < text.length;) {
    const ignored = matchAt(IGNORED, text, start);
    if (ignored) {
      start += ignored[0].length;
      continue;
    }
    const [kind, end] = scan(start);
    yield (previous = { kind, text: text.slice(start, end), start, end });
    start = end;
    if (kind === 'break' && previous.text.endsWith('\n'))
      for (const heredoc of heredocs.splice(0)) start = endOfHeredoc(text, start, heredoc);
  }
}

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** Whether `/`, `%`, `?` or `<<` opens a value here. After a name it does so when it is spaced like an argument. */
function startsValue(text: string, start: number, previous: Token | undefined): boolean {
  if (!previous || previous.kind === 'break' || BEFORE_VALUE.test(previous.text)) return true;
  if (previous.kind === 'mark') return !')]}.'.includes(previous.text);
  const isMethod = previous.kind === 'word' && /^[a-z_]/i.test(previous.text) && previous.text !== 'def';
  return isMethod && previous.end < start && /[^\s=]/.test(text.charAt(start + 1));
}

function endOfHeredoc(text: string, start: number, heredoc: RegExpExecArray): number {
  const [, mayIndent, , quoted, name = quoted] = heredoc;
  for (const { 0: line, index } of text.slice(start).matchAll(/^.+$/gm))
    if ((mayIndent ? line.trimStart() : line) === name) return start + index + line.length;
  throw new SyntaxProblem(`the heredoc ${name} is never closed`, heredoc.index);
}
