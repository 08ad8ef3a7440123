import { lazy } from '../text/lazy.js';
import type { Span } from '../text/spans.js';

const micromark = lazy<typeof import('micromark')>('micromark');

/** The parser's time grows faster than the number of marks in a text. */
const MOST_MARKS = 3000;
const LONGEST = 200_000;
const DEEPEST_NESTING = /(?:[-+*>] *|\d[.)] +){40}/;

const CODE = ['codeText', 'codeFenced', 'codeIndented'];
const OPENERS = ['htmlFlow', 'htmlText', 'atxHeading', 'setextHeadingLineSequence', 'image', 'definition'];

export interface ParsedMarkdown {
  code: Span[];
  links: Span[];
  /** The offset of each character that opens HTML, a heading, an image or a link definition. */
  openers: number[];
}

/** What a CommonMark parser finds in a text; undefined for one that would take it too long. */
export function parseMarkdown(text: string, { html = true } = {}): ParsedMarkdown | undefined {
  if (text.length > LONGEST || DEEPEST_NESTING.test(text)) return undefined;
  if ((text.match(/[`[\]<*_]/g)?.length ?? 0) > MOST_MARKS) return undefined;
  const { parse, postprocess, preprocess } = micromark();
  const extensions = html ? [] : [{ disable: { null: ['htmlFlow', 'htmlText', 'autolink'] } }];
  const chunks = preprocess()(text, undefined, true);
  const events = postprocess(parse({ extensions }).document().write(chunks));
  const spansOf = (types: readonly string[]): Span[] =>
    events.flatMap(([kind, { type, start, end }]) =>
      kind === 'enter' && types.includes(type) ? [{ start: start.offset, end: end.offset }] : [],
    );
  return {
    code: spansOf(CODE),
    links: spansOf(['link']),
    openers: spansOf(OPENERS).map(({ start, end }) => start + text.slice(start, end).search(/\S/)),
  };
}
