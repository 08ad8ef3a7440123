import { isRecord } from '../text/values.js';
import { withoutControls } from '../text/words.js';
import { tidyMessage } from './message.js';
import { revertOf, type Revertible } from './reverts.js';
import type { Commit, Note, Reference } from './types.js';

/** Takes off a first line that is a hash, from a message that didn't come from the log. */
export function splitHash(text: string): { hash: string; message: string } {
  const tidy = tidyMessage(text);
  const hash = /^[0-9a-f]{7,64}(?=[ \t]*\n)/.exec(tidy)?.[0] ?? '';
  return { hash, message: tidy.slice(hash.length) };
}

/** A commit from JSON or from a caller, made as safe as a parsed one; undefined if it is no commit. */
export function asCommit(value: unknown): Commit | undefined {
  if (!isRecord(value) || (typeof value.header !== 'string' && typeof value.subject !== 'string'))
    return undefined;
  const notes = listOf(value.notes);
  const references = listOf(value.references);
  if (!notes || !references) return undefined;
  return {
    ...value,
    ...linesOf(value, ['hash', 'type', 'scope', 'subject']),
    header: lineOf(value.header),
    body: textOf(value.body),
    footer: textOf(value.footer),
    notes: notes.map((note): Note => ({ title: lineOf(note.title) ?? '', text: textOf(note.text) ?? '' })),
    references: references.map(
      (each) =>
        ({
          ...each,
          ...linesOf(each, ['action', 'owner', 'repository', 'issue']),
          prefix: lineOf(each.prefix) ?? '#',
        }) as Reference,
    ),
  };
}

/** What `cancelReverts` needs to know of a parsed commit. */
export function asRevertible(commit: Commit): Revertible & { commit: Commit } {
  const header = commit.header ?? '';
  const written = revertOf([header, commit.body, commit.footer].join('\n\n'));
  const { hash, header: quoted } = commit.revert ?? {};
  const declared = commit.revert
    ? {
        header: quoted ?? written?.header,
        hashes: [...(hash ? [hash] : []), ...(written?.hashes ?? [])],
        whole: true,
      }
    : undefined;
  return { commit, hash: commit.hash ?? '', header, revert: declared ?? written };
}

function listOf(value: unknown): Record<string, unknown>[] | undefined {
  const list = value ?? [];
  return Array.isArray(list) && list.every(isRecord) ? list : undefined;
}

function textOf(value: unknown): string | null {
  return typeof value === 'string' || typeof value === 'number' ? withoutControls(String(value)) : null;
}

function lineOf(value: unknown): string | null {
  return textOf(value)?.replaceAll('\n', ' ') ?? null;
}

function linesOf<Key extends string>(
  record: Record<string, unknown>,
  keys: readonly Key[],
): Record<Key, string | null> {
  return Object.fromEntries(keys.map((key) => [key, lineOf(record[key])])) as Record<Key, string | null>;
}
