import { resolve } from 'node:path';
import { problemWith, withoutComments } from '../../commits/lint.js';
import { headerOf, tidyMessage } from '../../commits/message.js';
import type { RawCommit } from '../../commits/types.js';
import { ReleaseError } from '../../errors.js';
import { readText } from '../../files/read.js';
import { readLog } from '../../git/log.js';
import { resolveCommit } from '../../git/refs.js';
import { openRepository } from '../../git/repository.js';
import { takeSurvey } from '../../plan/survey.js';
import { openSession, type Session } from '../../project/session.js';
import { readProject } from '../../release/queries.js';
import { conventionOf } from '../../release/stages.js';
import { counted } from '../../text/words.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../command.js';

export async function run({ words: [range], options, own }: Invocation): Promise<void> {
  const { messageFile } = own as { messageFile?: string };
  if (messageFile !== undefined && range !== undefined)
    throw usage('Give a range or --message-file, not both.');
  const session = await openSession(options);
  const { reader } = await conventionOf(session);
  const messages =
    messageFile === undefined
      ? reader.corrected((await commitsIn(session, range)).filter(({ parents }) => parents.length < 2))
      : [{ hash: '', message: tidyMessage(withoutComments(readMessage(session, messageFile))) }];
  const problems = messages.flatMap(({ hash, message }) => {
    const problem = problemWith(message, reader.parse, session.settings.types);
    return problem
      ? [`  ${`${hash.slice(0, 7)} ${headerOf(message).slice(0, 100)}`.trim()}\n    ${problem}`]
      : [];
  });
  if (problems.length) {
    throw new ReleaseError(
      'INVALID_COMMIT',
      `${counted(problems.length, "message isn't", "messages aren't")} conventional:\n${problems.join('\n')}`,
      {
        hint: 'Write it as in "fix(lid): stop the drip". A commit that is pushed already can be corrected in `overrides`.',
      },
    );
  }
  if (messageFile === undefined)
    session.reporter.step(`${counted(messages.length, 'message is', 'messages are')} conventional`);
}

function readMessage({ settings }: Session, file: string): string {
  const text = readText(resolve(settings.cwd, file), file);
  if (text !== undefined) return text;
  throw new ReleaseError('FILE_MISSING', `The message file ${file} doesn't exist.`, {
    hint: 'In a commit-msg hook, pass "$1".',
  });
}

/** A range as git reads it (`A..B`, or all that one revision reaches), else what no release contains. */
async function commitsIn(session: Session, range: string | undefined): Promise<RawCommit[]> {
  const repository = await openRepository(session.settings.cwd);
  if (range === undefined) {
    const { graph, tip, from, tracks, project } = await takeSurvey(repository, readProject(session));
    const own = tracks.flatMap((track) => track.unreleased(track.pkg.versions.channel(track.current)).raw);
    // In a workspace, some commits are no package's.
    const released = from
      ? [from.commit]
      : tracks.flatMap(({ counting }) => counting.map(({ commit }) => commit));
    return [...new Set([...(project.workspace ? graph.between(tip, released) : []), ...own])];
  }
  const commits = await Promise.all(
    range.split(/\.{2,3}/, 2).map((end) => resolveCommit(repository, end || 'HEAD')),
  );
  return readLog(repository, { heads: commits.slice(-1), floors: commits.slice(0, -1) });
}
