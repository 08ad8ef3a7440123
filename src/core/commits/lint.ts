import { didYouMean } from '../text/words.js';
import { knownTypes } from './classify.js';
import { headerOf } from './message.js';
import type { Parse } from './parse.js';
import { revertOf } from './reverts.js';
import type { TypeRule } from './types.js';

/** What is wrong with a tidy message, if anything. The messages that git writes by itself pass. */
export function problemWith(message: string, parse: Parse, rules: readonly TypeRule[]): string | undefined {
  if (message === '') return 'The message is empty.';
  if (/^(?:Merge |(?:fixup|squash|amend)! )/.test(headerOf(message)) || revertOf(message)?.whole)
    return undefined;
  const { type, subject } = parse(message, { strict: true });
  if (!type || !subject?.trim()) return 'Expected "type: subject" or "type(scope): subject".';
  const known = knownTypes(rules);
  return known.has(type.toLowerCase())
    ? undefined
    : `"${type}" is not a known type.${didYouMean(type, known)}`;
}
