import type { Format } from '../format.js';
import { atSpans } from '../locate.js';

const MARKER = /tagwright-version|x-release-please-version/;
/** A prerelease ends in a counter or is a usual word, so that `1.2.0-linux.tar.gz` keeps its ending. */
const PRERELEASE = String.raw`-(?:(?:[0-9a-z-]+\.){0,9}\d+|(?:alpha|beta|rc|pre|preview|dev|next|canary|snapshot|release)\d*)(?![0-9a-z_])`;
const VERSION = new RegExp(
  String.raw`(?<![\d.])\d+(?:\.\d+)+(?:${PRERELEASE})?(?:\+[0-9a-z-]+(?:\.[0-9a-z-]+)*)?`,
  'gi',
);

export const marker: Format = {
  matches: () => false,

  locate(text) {
    const spans = Array.from(text.matchAll(/.+/g)).flatMap(({ 0: line, index }) => {
      const versions = MARKER.test(line) ? Array.from(line.matchAll(VERSION)) : [];
      const found = versions.find(([version]) => /^\d+\.\d+\.\d+(?!\.?\d)/.test(version)) ?? versions[0];
      return found ? [{ start: index + found.index, end: index + found.index + found[0].length }] : [];
    });
    return atSpans(text, spans);
  },
};
