import { resolve } from 'node:path';
import { problemWith } from '../core/commits/lint.js';
import { headerOf, tidyMessage } from '../core/commits/message.js';
import type { RawCommit } from '../core/commits/types.js';
import { ReleaseError } from '../core/errors.js';
import type { Facts } from '../core/facts/facts.js';
import { changesOf, sinceAnyRelease } from '../core/facts/history.js';
import { MAX_FILE_BYTES } from '../core/limits.js';
import { readSettingsText } from '../read/config/settings-text.js';
import { readLog } from '../system/git/log.js';
import { resolveCommit } from '../system/git/refs.js';
import { openRepository, withoutComments } from '../system/git/repository.js';
import { conventionOf, lookAtFacts, type Session } from './session.js';

/** Lints one message, a range of commits, or else those that aren't released. */
export async function check(
  session: Session,
  { range, messageFile }: { range?: string; messageFile?: string },
): Promise<{ checked: number; problems: { hash: string | null; header: string; problem: string }[] }> {
  const { reader } = await conventionOf(session);
  const messages =
    messageFile === undefined
      ? reader.corrected((await commitsIn(session, range)).filter(({ parents }) => parents.length < 2))
      : [{ hash: '', message: tidyMessage(await readMessage(session, messageFile)) }];
  const problems = messages.flatMap(({ hash, message }) => {
    const problem =
      !reader.fitsOwnPattern(headerOf(message)) && problemWith(message, reader.parse, session.settings.types);
    return problem ? [{ hash: hash || null, header: headerOf(message).slice(0, 100), problem }] : [];
  });
  return { checked: messages.length, problems };
}

async function readMessage({ settings, reporter }: Session, file: string): Promise<string> {
  const read = readSettingsText(resolve(settings.cwd, file), file, MAX_FILE_BYTES);
  reporter.warn(...(read?.warnings('', 'INVALID_COMMIT') ?? []));
  if (read) return withoutComments(settings.cwd, read.text);
  throw new ReleaseError('FILE_MISSING', `The message file ${file} doesn't exist.`, {
    hint: 'In a commit-msg hook, pass "$1".',
  });
}

/** A range as git reads it (`A..B`, or all that one revision reaches), else what no release contains. */
async function commitsIn(session: Session, range: string | undefined): Promise<RawCommit[]> {
  if (range === undefined) return unreleasedCommits(await lookAtFacts(session));
  const repository = await openRepository(session.settings.cwd);
  const commits = await Promise.all(
    range.split(/\.{2,3}/, 2).map((end) => resolveCommit(repository, end || 'HEAD')),
  );
  return readLog(repository, { heads: commits.slice(-1), floors: commits.slice(0, -1) });
}

function unreleasedCommits({ project, history }: Facts): RawCommit[] {
  const own = [...history.packages.values()].flatMap(
    (each) => changesOf(each, each.pkg.versions.channel(each.current)).raw,
  );
  // In a workspace, some commits are no package's.
  return [...new Set([...(project.workspace ? sinceAnyRelease(history) : []), ...own])];
}
