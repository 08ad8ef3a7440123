import { ReleaseError } from '../errors.js';
import { didYouMean } from '../text/words.js';

export function unknownLevel(level: string, levels: readonly string[]): ReleaseError {
  const message = `"${level}" is neither a level nor a version.${didYouMean(level, levels)}`;
  return new ReleaseError('USAGE', message, {
    hint: `Give an exact version, or one of: ${levels.join(', ')}.`,
  });
}

export function badPrerelease(id: string): ReleaseError {
  return new ReleaseError('USAGE', `"${id}" can't be a prerelease or build id.`, {
    hint: 'Use letters, digits, hyphens and dots, such as `alpha` or `rc`.',
  });
}

export function badScheme(problem: string): ReleaseError {
  return new ReleaseError('INVALID_CONFIG', `scheme: ${problem}.`, {
    hint: 'Correct the definition of the scheme.',
  });
}
