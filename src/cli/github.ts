import { randomUUID } from 'node:crypto';
// eslint-disable-next-line no-restricted-imports -- the runner's own file, written once the release stands
import { appendFileSync } from 'node:fs';
import { messageOf, ReleaseError } from '../errors.js';
import { joinedNotes } from '../plan/scopes.js';
import type { ReleaseResult } from '../plan/result.js';

/** Appends the step outputs of GitHub Actions. */
export function writeGitHubOutputs(file: string, result: ReleaseResult): void {
  // In fixed mode the packages share one tag.
  const distinct = [...new Map(result.releases.map((release) => [release.tag, release])).values()];
  const each = (key: 'version' | 'tag'): string => distinct.map((release) => release[key]).join(' ');
  const outputs = {
    released: String(result.released),
    version: each('version'),
    tag: each('tag'),
    json: JSON.stringify(result),
  };
  const notes = joinedNotes(distinct.map(({ name, notes: text }) => ({ pkg: { name }, notes: text })));
  // No commit can guess the delimiter, and so none can end the notes early to set an output of its own.
  const delimiter = `tagwright-${randomUUID()}`;
  const lines = [
    ...Object.entries(outputs).map(([name, value]) => `${name}=${value.replace(/[\r\n]/g, ' ')}`),
    `notes<<${delimiter}`,
    notes.trimEnd(),
    delimiter,
  ];
  try {
    appendFileSync(file, `${lines.join('\n')}\n`);
  } catch (cause) {
    const outcome = result.released && !result.dryRun ? '\nThe release stands.' : '';
    throw new ReleaseError('WRITE_FAILED', `Can't write to GITHUB_OUTPUT: ${messageOf(cause)}${outcome}`, {
      hint: 'Check that variable.',
      cause,
    });
  }
}
