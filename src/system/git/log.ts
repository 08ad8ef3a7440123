import type { RawCommit } from '../../core/commits/types.js';
import { MAX_MESSAGE_BYTES } from '../../core/limits.js';
import { chunks } from '../../core/text/values.js';
import type { Repository } from './repository.js';
import { asLines, literal, queryGit, queryList } from './run.js';
import { pathspecsIn } from './spelling.js';

/** The commits that `heads` reach and `floors` don't. Both are commit ids. */
export interface Range {
  heads: readonly string[];
  floors: readonly string[];
}

export interface LogRequest extends Range {
  /** A git pretty format for the message. */
  messageFormat?: string;
  /** Further values to read, as git pretty formats by name. */
  fields?: Record<string, string>;
  /** Also list the paths that each commit changes. */
  paths?: boolean;
  /** Read only so many commits, along the first parents. */
  firstParents?: number;
  /** Called as soon as a commit's message is in. */
  onCommit?: (commit: RawCommit) => void;
}

/** Switches off whatever a user's git config could add to the output. */
const PLAIN = ['--no-show-signature', '--no-notes', '--no-color', '--encoding=UTF-8'];
const WITH_PATHS = [
  '--name-status',
  '--root',
  '--no-renames',
  '--diff-merges=first-parent',
  '--ignore-submodules=none',
];

/** Reads a range in one pass, newest first. NUL separates the values, and no message can hold one. */
export async function readLog({ root }: Repository, request: LogRequest): Promise<RawCommit[]> {
  const names = Object.keys(request.fields ?? {});
  const formats = ['%H %ct %at %P', request.messageFormat ?? '%B', ...Object.values(request.fields ?? {})];
  const commits: RawCommit[] = [];
  let commit: RawCommit | undefined;
  let position = formats.length;
  let status = '';
  const onValue = (value: string, cut: boolean): void => {
    if (position === 0) {
      commit = commitOf(value, commits.length, commit);
      commits.push(commit);
    } else if (position >= formats.length || !commit) {
      // Each record starts with an empty value, which no path is.
      if (value === '') position = -1;
      else if ((position - formats.length) % 2 === 0) status = value.trimStart();
      else if (commit) {
        (commit.paths ??= []).push(value);
        if (status === 'D') (commit.deleted ??= []).push(value);
        if (status === 'A' && request.firstParents) (commit.added ??= []).push(value);
      }
    } else if (position === 1) {
      commit.message = value;
      if (cut) commit.truncated = true;
      request.onCommit?.(commit);
    } else {
      (commit.fields ??= {})[names[position - 2] ?? ''] = value;
    }
    position++;
  };
  const format = `--format=tformat:%x00${formats.join('%x00')}`;
  const flags = [...PLAIN, ...(request.paths ? WITH_PATHS : [])];
  if (request.firstParents) flags.push('--first-parent', `--max-count=${request.firstParents}`);
  await queryGit(root, ['log', '-z', ...flags, format, '--stdin', '--'], {
    input: revisions(request),
    config: ['log.decorate=false', 'log.date=default', 'core.abbrev=7'],
    onData: splitAtNul(onValue),
  });
  return commits;
}

/** Reads `%H %ct %at %P`. A long history has many, so a hash is kept once where it can be. */
function commitOf(line: string, position: number, before: RawCommit | undefined): RawCommit {
  const first = line.indexOf(' ');
  const second = line.indexOf(' ', first + 1);
  const third = line.indexOf(' ', second + 1);
  const hash = line.slice(0, first);
  const expected = before?.parents[0];
  const parents = line.slice(third + 1);
  return {
    hash: hash === expected ? expected : hash,
    parents: parents.length === first ? [parents] : parents.split(' ').filter(Boolean),
    position,
    time: Number(line.slice(first + 1, second)),
    authored: Number(line.slice(second + 1, third)),
    message: '',
  };
}

export interface Selection {
  pathspecs: readonly string[];
  firstParent?: boolean;
  since?: string;
}

/** The commits of a range that git's own filters let through. Pathspecs are relative to `folder`. */
export async function selectCommits(
  folder: string,
  range: Range,
  selection: Selection,
): Promise<Set<string>> {
  const { pathspecs, firstParent, since } = selection;
  const filters = [...(firstParent ? ['--first-parent'] : []), ...(since ? [`--since=${since}`] : [])];
  const [[cwd, paths], input] = [pathspecsIn(folder, pathspecs), revisions(range)];
  return new Set(await queryList(cwd, ['rev-list', ...filters, '--stdin', '--', ...paths], { input }));
}

/** A commit that changes a file, with the file's path in it. */
export interface FileChange {
  hash: string;
  path: string;
}

/** The newest first-parent commits that change a file, through renames. */
export async function followFile(
  { root }: Repository,
  tip: string,
  path: string,
  most: number,
): Promise<FileChange[]> {
  const walk = ['--first-parent', '--follow', `--max-count=${most}`];
  const output = ['--diff-merges=first-parent', '--root', '--name-status', '--format=%H'];
  const args = ['log', '-z', ...PLAIN, ...walk, ...output, tip, '--', literal(path)];
  const { stdout } = await queryGit(root, args);
  const found = Array.from(
    stdout.toString().matchAll(/([0-9a-f]{40,64})\0\n(?:([RC])\d*\0[^\0]*|(\w))\0([^\0]*)\0/g),
    ([, hash = '', paired, single, name = '']) => ({
      hash,
      path: name,
      isFirst: paired === 'C' || single === 'A',
    }),
  );
  // Git would go on into the file that this one was copied from.
  return found.slice(0, found.findIndex(({ isFirst }) => isFirst) + 1 || undefined);
}

/** Each `Name <address>` as `.mailmap` spells it. */
export async function mapContacts(
  { root }: Repository,
  contacts: readonly string[],
): Promise<Map<string, string>> {
  if (contacts.length === 0) return new Map();
  const mapped = await queryList(root, ['check-mailmap', '--stdin'], { input: asLines(contacts) });
  return new Map(contacts.map((contact, index) => [contact, mapped[index] ?? contact]));
}

/** The empty line lets git start at once. The pipe closes only when Node is next idle. */
function revisions({ heads, floors }: Range): string {
  return asLines(new Set([...heads, ...floors.map((floor) => `^${floor}`), '']));
}

/** Turns chunks into values, and keeps no more of a value than the limit for a message. */
function splitAtNul(onValue: (value: string, cut: boolean) => void): (chunk: Buffer) => void {
  let pending: Buffer[] = [];
  let size = 0;
  const keep = (part: Buffer): void => {
    if (size < MAX_MESSAGE_BYTES) pending.push(part.subarray(0, MAX_MESSAGE_BYTES - size));
    size += part.length;
  };
  return (chunk) => {
    const first = chunk.indexOf(0);
    if (first < 0) return keep(chunk);
    keep(chunk.subarray(0, first));
    onValue(Buffer.concat(pending).toString(), size > MAX_MESSAGE_BYTES);
    [pending, size] = [[], 0];
    const last = chunk.lastIndexOf(0);
    if (last > first)
      for (const value of chunk.toString('utf8', first + 1, last).split('\0')) onValue(value, false);
    keep(chunk.subarray(last + 1));
  };
}

/**
 * conventional-changelog's formats name further fields with `-name-` lines. Here the names are taken from the
 * format alone, so no commit can pose as one.
 */
export function parseLogFormat(format = '%B'): Pick<LogRequest, 'fields' | 'messageFormat'> {
  const [messageFormat, ...rest] = format.replaceAll('%x00', '').split(/(?:%n|\n)-(\w+)-(?:%n|\n)/);
  const pairs = chunks(rest, 2).map(([name = '', field = '']) => [name, field] as const);
  return { messageFormat, fields: Object.fromEntries(pairs) };
}
