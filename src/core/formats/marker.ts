import { spanOf, type Span } from '../text/spans.js';
import { groupBy } from '../text/values.js';
import type { Format } from './format.js';
import { atSpans } from './locate.js';
import { markedText } from './marked-text.js';

const WORDS = 'alpha|beta|rc|pre|preview|dev|next|canary|nightly|snapshot|release';
const FILE_ENDING = 'tar|t[gx]z|gz|zip|jar|exe|rpm|deb|whl';
/** Outside quotes, a prerelease is a usual word or has a counter, so that `1.2.0-alpine3.19` keeps its ending. */
const PRERELEASE = String.raw`(?:-(?:${WORDS})\d*(?:\.\d+)*|-[a-z]+\.\d+|-\d+(?!\.?\w)|(?:a|b|rc|\.dev)\d+)(?![a-z\d])`;
const BUILD = String.raw`\+[0-9a-z-]+(?:\.(?!(?:${FILE_ENDING})\b)[0-9a-z-]+)*`;
const UNQUOTED = new RegExp(String.raw`(?<![\d.])\d+(?:\.\d+)+(?:${PRERELEASE})?(?:${BUILD})?`, 'gi');
const THREE_PARTS = /^\d+\.\d+\.\d+(?!\.?\d)/;
const IN_QUOTES = /(?<=(["'`])v?)\d+(?:\.\d+){2,}[\w.+-]*(?=\1)/g;

export const marker: Format<'marker'> = {
  type: 'marker',
  matches: () => false,

  locate(text, { expected }) {
    const { lines, blocks } = markedText(text);
    const search = (pieces: readonly Span[], find: (piece: string) => Span[]): Span[] =>
      pieces.flatMap((piece) =>
        find(text.slice(piece.start, piece.end)).map(({ start, end }) => ({
          start: piece.start + start,
          end: piece.start + end,
        })),
      );
    const guesses = (pieces: readonly Span[]): string[] =>
      search(pieces, (piece) => versionsIn(piece, expected)).map(({ start, end }) => text.slice(start, end));
    const mentions = groupBy(
      blocks.length ? guesses([...lines, ...blocks.flat()]) : [],
      (version) => version,
    );
    // A block that lacks the project's version is taken to hold the one that the marked text names most.
    const weight = (version: string): number =>
      version === expected ? Infinity : THREE_PARTS.test(version) ? (mentions.get(version)?.length ?? 0) : 0;
    const inBlocks = blocks.flatMap((block) => {
      const [version] = [...new Set(guesses(block))].sort((a, b) => weight(b) - weight(a));
      return search(block, (piece) => placesOf(piece, version));
    });
    const spans = [...search(lines, (line) => versionsIn(line, expected)), ...inBlocks];
    spans.sort((a, b) => a.start - b.start);
    return atSpans(text, spans);
  },
};

/** The version that the project is known to have, else a quoted one, else what looks most like one. All its places count. */
function versionsIn(line: string, expected: string | undefined): Span[] {
  const known = placesOf(line, expected);
  if (known.length) return known;
  const quoted = Array.from(line.matchAll(IN_QUOTES));
  const candidates = quoted.length ? quoted : Array.from(line.matchAll(UNQUOTED));
  const [version] = candidates.find(([found]) => THREE_PARTS.test(found)) ?? candidates[0] ?? [];
  return candidates.flatMap(({ 0: found, index }) => (found === version ? [spanOf(index, found)] : []));
}

/** Where a version stands whole, and not as the start or end of another. */
function placesOf(line: string, version: string | undefined): Span[] {
  if (!version) return [];
  return Array.from(line.matchAll(UNQUOTED))
    .filter(
      ({ 0: found, index }) =>
        line.startsWith(version, index) &&
        found.length <= version.length &&
        !/[a-z\d]/i.test(line.charAt(index + version.length)),
    )
    .map(({ index }) => spanOf(index, version));
}
