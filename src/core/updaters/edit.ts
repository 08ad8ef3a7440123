import { ReleaseError } from '../errors.js';
import { splice, type Splice } from '../text/spans.js';
import { groupBy } from '../text/values.js';
import { inFile } from './updater.js';

export interface FileRef {
  /** Absolute, with symbolic links followed. */
  path: string;
  /** As messages and results name it. */
  name: string;
  /** The one that git's attributes name, where that isn't UTF-8. */
  encoding?: string | undefined;
}

/** A change to one file, as a function of its text. It runs once in the plan, and again on the file at its step. */
export interface Edit extends FileRef {
  /** The text is undefined for a file that doesn't exist. */
  apply(text: string | undefined): string | Promise<string>;
}

/** Part of an edit to a file that exists: a new text, or splices that can share one parse with others. */
export type Change = FileRef &
  ({ rewrite(text: string): string | Promise<string> } | { splices(text: string): Splice[] });

/** One edit for each file. All splices are located in the same text, so a lockfile is parsed once. */
export function combine(changes: readonly Change[]): Edit[] {
  return [...groupBy(changes, ({ path }) => path)].map(([path, group]) => {
    const name = group[0]?.name ?? path;
    return { path, name, apply: (old) => applyChanges(name, old, group) };
  });
}

async function applyChanges(name: string, old: string | undefined, changes: Change[]): Promise<string> {
  if (old === undefined)
    throw new ReleaseError('FILE_MISSING', `${name} is gone.`, { hint: 'Check what the hooks do to it.' });
  const splicesOf = (change: Change): Splice[] => ('splices' in change ? change.splices(old) : []);
  let text = inFile(name, old, () => splice(old, changes.flatMap(splicesOf)));
  for (const change of changes) if ('rewrite' in change) text = await change.rewrite(text);
  return text;
}

/** One edit for each file, where several packages write to the same changelog. */
export function chain(edits: readonly Edit[]): Edit[] {
  return Array.from(groupBy(edits, ({ path }) => path).values(), (group) =>
    group.reduce((first, second) => ({
      ...first,
      apply: async (text) => second.apply(await first.apply(text)),
    })),
  );
}

/** How git wants a file in the working tree. */
export interface FileForm {
  crlf: boolean;
  encoding: string | undefined;
}

/** An edit that writes in git's encoding, and gives a new file git's line ends. */
export function asGitWants(edit: Edit, { crlf, encoding }: Partial<FileForm> = {}): Edit {
  return {
    ...edit,
    encoding,
    apply: async (text) =>
      text === undefined && crlf ? (await edit.apply(text)).replace(/\r?\n/g, '\r\n') : edit.apply(text),
  };
}
