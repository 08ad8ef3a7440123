// eslint-disable-next-line no-restricted-imports -- the runner's own file, written once the release stands
import { appendFileSync } from 'node:fs';
import { shortened } from '../core/changelog/shorten.js';
import { messageOf, ReleaseError } from '../core/errors.js';
import type { ReleaseResult } from '../plan/result.js';
import { joinedNotes } from '../plan/scopes.js';
import { uniqueBy } from '../core/text/values.js';
import { nodeCrypto } from '../system/files/modules.js';

/** Linux takes 128 KiB in one environment variable, and an output is usually passed on in one. */
const MOST_BYTES = 100_000;

/** Appends the step outputs of GitHub Actions, which Gitea and Forgejo read too. */
export function writeStepOutputs(result: Partial<ReleaseResult>): void {
  const variable = process.env.GITHUB_OUTPUT ? 'GITHUB_OUTPUT' : 'FORGEJO_OUTPUT';
  const file = process.env[variable];
  if (!file) return;
  const { released, published, releases, items = [], dryRun } = result;
  // In fixed mode the packages share one tag.
  const distinct = uniqueBy<{ tag: string; version: string }>(
    releases?.length ? releases : items.filter(({ status }) => status !== 'already' && status !== 'skipped'),
    ({ tag, version }) => tag || version,
  );
  const each = (key: 'version' | 'tag'): string => distinct.map((release) => release[key]).join(' ');
  const outputs = {
    released,
    published,
    'dry-run': dryRun || undefined,
    version: each('version'),
    tag: each('tag'),
    json: smallJson(result),
  };
  const lines = Object.entries(outputs).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${String(value).replace(/[\r\n]/g, ' ')}`],
  );
  if (releases) {
    const notes = joinedNotes(
      uniqueBy(releases, ({ tag }) => tag).map(({ name, notes: text }) => ({ pkg: { name }, notes: text })),
    );
    // No commit can guess the delimiter, and so none can end the notes early to set an output of its own.
    const delimiter = `tagwright-${nodeCrypto().randomUUID()}`;
    const kept = fits(notes)
      ? notes
      : shortened(notes, Math.floor(MOST_BYTES / 3), 'The rest is in the changelog.');
    lines.push(`notes<<${delimiter}`, kept.trimEnd(), delimiter);
  }
  try {
    appendFileSync(file, `${lines.join('\n')}\n`);
  } catch (cause) {
    const outcome = (released ?? published) && !dryRun ? '\nThe release stands.' : '';
    throw new ReleaseError('WRITE_FAILED', `Can't write to ${variable}: ${messageOf(cause)}${outcome}`, {
      hint: 'Check that variable.',
      cause,
    });
  }
}

function fits(text: string): boolean {
  return Buffer.byteLength(text) <= MOST_BYTES;
}

/** A result that is too large loses its notes and files, and then its lists. */
function smallJson(result: Partial<ReleaseResult>): string {
  const releases = result.releases?.map((release) => ({ ...release, notes: '', files: [] }));
  const forms = [
    result,
    { ...result, releases, truncated: true },
    { ...result, releases: releases && [], items: result.items && [], truncated: true },
  ];
  return forms.map((form) => JSON.stringify(form)).find(fits) ?? '';
}
