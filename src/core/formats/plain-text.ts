import { spanOf, SyntaxProblem } from '../text/spans.js';
import type { Format } from './format.js';
import { atSpans } from './locate.js';

export const plainText: Format<'plain-text'> = {
  type: 'plain-text',
  matches: (name) => /^\.?version(?:\.txt)?$/i.test(name),

  locate(text) {
    const version = text.trim();
    const start = text.indexOf(version);
    const gap = version.search(/\s/);
    if (gap >= 0)
      throw new SyntaxProblem(
        'it holds more than a version (the types regex and marker suit such files)',
        start + gap,
      );
    return version ? atSpans(text, [spanOf(start, version)]) : undefined;
  },
};

/** Whether the text is a version and nothing else, as in a VERSION file. */
export function isBareVersion(text: string): boolean {
  return /^v?\d\S*$/.test(text.trim());
}
