import type { Span } from '../text/spans.js';
import type { Format } from './format.js';
import { atSpans } from './locate.js';

const MARKER = /tagwright-version|x-release-please-version/;
const WORDS = 'alpha|beta|rc|pre|preview|dev|next|canary|nightly|snapshot|release';
const FILE_ENDING = 'tar|t[gx]z|gz|zip|jar|exe|rpm|deb|whl';
/** Out in the open, a prerelease is a usual word or has a counter, so that `1.2.0-alpine3.19` keeps its ending. */
const PRERELEASE = String.raw`(?:-(?:${WORDS})\d*(?:\.\d+)*|-[a-z]+\.\d+|-\d+(?!\.?\w)|(?:a|b|rc|\.dev)\d+)(?!\w)`;
const BUILD = String.raw`\+[0-9a-z-]+(?:\.(?!(?:${FILE_ENDING})\b)[0-9a-z-]+)*`;
const IN_THE_OPEN = new RegExp(String.raw`(?<![\d.])\d+(?:\.\d+)+(?:${PRERELEASE})?(?:${BUILD})?`, 'gi');
const IN_QUOTES = /(?<=(["'`])v?)\d+(?:\.\d+){2,}[\w.+-]*(?=\1)/g;

export const marker: Format<'marker'> = {
  type: 'marker',
  matches: () => false,

  locate(text, { expected }) {
    const spans = Array.from(text.matchAll(/.+/g)).flatMap(({ 0: line, index }) =>
      (MARKER.test(line) ? versionsIn(line, expected) : []).map(({ start, end }) => ({
        start: index + start,
        end: index + end,
      })),
    );
    return atSpans(text, spans);
  },
};

/** The version that the project is known to have, else a quoted one, else what looks most like one. All its places count. */
function versionsIn(line: string, expected: string | undefined): Span[] {
  const [quoted, open] = [Array.from(line.matchAll(IN_QUOTES)), Array.from(line.matchAll(IN_THE_OPEN))];
  const spanOf = (start: number, version: string): Span => ({ start, end: start + version.length });
  const known = open.filter(
    ({ 0: found, index }) =>
      expected &&
      line.startsWith(expected, index) &&
      found.length <= expected.length &&
      !/\w/.test(line.charAt(index + expected.length)),
  );
  if (expected && known.length) return known.map(({ index }) => spanOf(index, expected));
  const candidates = quoted.length ? quoted : open;
  const [version] =
    candidates.find(([found]) => /^\d+\.\d+\.\d+(?!\.?\d)/.test(found)) ?? candidates[0] ?? [];
  return candidates.flatMap(({ 0: found, index }) => (found === version ? [spanOf(index, found)] : []));
}
