import { bump, stamp } from '../commands/bump.js';
import { check } from '../commands/check.js';
import { currentVersions } from '../commands/current.js';
import { notes } from '../commands/notes.js';
import { planOnly, release } from '../commands/release.js';
import type { Session } from '../commands/session.js';
import { undo } from '../commands/undo.js';
import { ReleaseError } from '../core/errors.js';
import { historyOf } from '../core/facts/history.js';
import { chosenPackages, membersOf } from '../core/facts/project.js';
import { counted } from '../core/text/words.js';
import { asLevel } from '../core/versioning/scheme.js';
import { versionsFor } from '../core/versioning/schemes.js';
import { resultOf } from '../plan/result.js';
import { joinedNotes } from '../plan/scopes.js';
import { Reporter } from '../system/terminal/reporter.js';
import { usage } from './arguments.js';
import type { CommandName, CommandLine } from './commands.js';
import { giveResult, printJson, printResult, printVersions } from './output.js';
import { suggestWord } from './slips.js';
import { showStatus } from './status.js';
import { parse, render } from './streams.js';

type Runner = (session: Session, line: CommandLine) => Promise<void>;

/** Calls each command and prints its result. The largest commands are loaded only when they run. */
export const RUNNERS: Record<Exclude<CommandName, 'help' | 'completion'> | 'release', Runner> = {
  async release(session, { words: [word] }) {
    const { settings, now } = session;
    const versions = versionsFor(settings, now);
    // Another scheme has levels of its own, and says so itself when the word isn't one.
    if (word !== undefined && versions.isSemver && !asLevel(word) && versions.clean(word) === undefined)
      throw usage(`"${word}" is not a command, a level or a version.${suggestWord(word)}`);
    // Scripts capture the coming notes with `--dry-run --silent`.
    const notesReporter = settings.silent && !settings.json ? new Reporter({}) : undefined;
    await giveResult(session, release(session, notesReporter));
  },

  async publish(session, { own }) {
    const { publish } = await import('../commands/publish.js');
    await giveResult(session, publish(session, own));
  },

  async 'release-pr'(session) {
    const { releasePullRequest } = await import('../commands/release-pr.js');
    await giveResult(session, releasePullRequest(session));
  },

  async preview(session, { options, own }) {
    const result = await (await import('../commands/preview.js')).preview(session, options, own);
    if (session.settings.json) printJson(result);
    else new Reporter({}).print(result.text);
  },

  status: showStatus,

  async current(session) {
    const { project, versions } = await currentVersions(session);
    const { settings, workspace } = project;
    if (!settings.json) return printVersions(workspace, versions);
    const packages = [...versions].flatMap(([pkg, version]) =>
      membersOf(workspace, pkg).map(({ name, path, files }) => ({
        name,
        path,
        version,
        files: files.map((file) => ({ path: file.entry.filename, version: file.version })),
      })),
    );
    const version = workspace?.mode === 'independent' ? null : packages[0]?.version;
    printJson({ version, files: packages.flatMap(({ files }) => files), packages });
  },

  async next(session) {
    const { facts, plan } = await planOnly(session);
    const { project, history } = facts;
    if (project.settings.json) return printJson(resultOf(project, plan, true));
    const next = new Map(plan.releases.map(({ pkg, version }) => [pkg, version]));
    const chosen = new Set(chosenPackages(project));
    const listed = project.packages.filter((pkg) => next.has(pkg) || chosen.has(pkg));
    const versions = new Map(listed.map((pkg) => [pkg, next.get(pkg) ?? historyOf(history, pkg).current]));
    printVersions(project.workspace, versions);
  },

  async notes(session, { words: [word] }) {
    const found = await notes(session, word);
    if (!session.settings.json) return printResult(joinedNotes(found));
    const releases = found.map(({ pkg: { name, path }, version, notes }) => ({ name, path, version, notes }));
    printJson({ releases });
  },

  async bump(session, { words: [word], options, own }) {
    const result = await bump(session, { ...own, level: word ?? options.releaseAs });
    if (session.settings.json) printJson(result);
  },

  async stamp(session) {
    const files = await stamp(session);
    if (session.settings.json) printJson({ dryRun: session.settings.dryRun, files });
  },

  async undo(session) {
    const tags = await undo(session);
    if (session.settings.json) printJson({ undone: true, dryRun: session.settings.dryRun, tags });
  },

  async check(session, { words: [range], own }) {
    const { messageFile } = own as { messageFile?: string };
    if (messageFile !== undefined && range !== undefined)
      throw usage('Give a range or --message-file, not both.');
    const { checked, problems } = await check(session, { range, messageFile });
    if (session.settings.json) printJson({ valid: problems.length === 0, checked, problems });
    if (problems.length) {
      const listed = problems.map(
        ({ hash, header, problem }) => `  ${`${hash?.slice(0, 7) ?? ''} ${header}`.trim()}\n    ${problem}`,
      );
      const subject = counted(problems.length, "message isn't", "messages aren't");
      throw new ReleaseError('INVALID_COMMIT', `${subject} conventional:\n${listed.join('\n')}`, {
        hint: 'Use the form "fix(lid): stop the drip". To correct a commit that you have pushed, use `overrides`.',
      });
    }
    if (messageFile === undefined)
      session.reporter.step(`${counted(checked, 'message is', 'messages are')} conventional`);
  },

  async init(session, { own }) {
    const { init } = await import('../commands/init/index.js');
    const result = await init(session, !own.yes);
    if (session.settings.json) printJson({ dryRun: session.settings.dryRun, ...result });
  },

  parse,
  render,
};
