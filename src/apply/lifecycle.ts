import type { HookName } from '../config/callbacks.js';
import type { Settings } from '../config/types.js';
import { ReleaseError } from '../core/errors.js';
import { aboutPackage, forPackage } from '../core/facts/project.js';
import { someOf } from '../core/text/words.js';
import type { FileRef } from '../core/updaters/edit.js';
import { warning } from '../core/warnings.js';
import { refuse } from '../plan/checks/refusals.js';
import { earlyHooks, type HookCall } from '../plan/hooks.js';
import { labelOfRun, releaseMessage } from '../plan/notes/messages.js';
import { taggedReleases, type Plan } from '../plan/plan.js';
import { ownerOf, scopesOf, type VersionChange } from '../plan/scopes.js';
import { readExtraFiles } from '../read/project/files.js';
import { relativePath } from '../system/files/paths.js';
import { existingTags } from '../system/git/refs.js';
import type { Repository } from '../system/git/repository.js';
import { withoutTokens } from '../system/secrets.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { editNotes } from './editor.js';
import { runHook } from './hooks.js';
import type { Planner } from './planner.js';
import { explain } from './report/explain.js';
import { StepReport } from './report/steps.js';
import { GitSteps } from './transaction/git-steps.js';
import { rollBackOrExplain } from './transaction/recovery.js';
import { REASONS_TO_STAY } from './transaction/remains.js';
import { watchSideEffects } from './transaction/side-effects.js';
import type { Transaction } from './transaction/transaction.js';
import { leftBehindNow, problemWithCommit } from './verify.js';

/** The apply stage: bump, changelog, commit and tag, with the hooks between them. */
export async function applyRelease(
  planner: Planner,
  transaction: Transaction,
  reporter: Reporter,
): Promise<void> {
  await new Lifecycle(planner, transaction, await begin(planner, transaction), reporter).release();
}

/** Makes the release commit, with the hooks up to `postcommit`, and takes it off the branch again. Resolves to its id. */
export async function draftRelease(
  planner: Planner,
  transaction: Transaction,
  reporter: Reporter,
): Promise<string | undefined> {
  const { repository } = planner;
  const git = await begin(planner, transaction);
  git.keepsEarlyCommits = false;
  const noteSideEffects = await watchSideEffects(transaction, repository, git.base);
  const commit = await new Lifecycle(planner, transaction, git, reporter).draft().finally(noteSideEffects);
  const { kind, warnings } = await rollBackOrExplain(transaction.journal, repository, false);
  // The proposal holds the hooks' commits, so their being taken back needs no warning.
  reporter.warn(...warnings.filter(({ message }) => !message.includes(git.head)));
  if (kind === 'restored') return commit;
  const message = `The release commit can't be taken off this branch again: ${REASONS_TO_STAY[kind]}.`;
  const hint = 'The hooks of a release pull request must neither push nor tag.';
  throw new ReleaseError('HOOK_FAILED', message, { hint });
}

function begin({ plan, facts, repository }: Planner, transaction: Transaction): Promise<GitSteps> {
  transaction.track([...plan.edits.bump, ...plan.edits.changelog]);
  const staged = [...facts.files.status].flatMap(([path, status]) => (status.staged ? [path] : []));
  const { interactive, publish } = facts.project.settings;
  return GitSteps.begin(transaction, repository, staged, interactive || publish ? undefined : facts.git);
}

class Lifecycle {
  readonly #planner: Planner;
  readonly #repository: Repository;
  readonly #transaction: Transaction;
  readonly #git: GitSteps;
  readonly #reporter: Reporter;
  readonly #steps: StepReport;
  readonly #settings: Settings;
  #messageFormat: string | undefined;

  constructor(planner: Planner, transaction: Transaction, git: GitSteps, reporter: Reporter) {
    this.#planner = planner;
    this.#repository = planner.repository;
    this.#transaction = transaction;
    this.#git = git;
    this.#reporter = reporter;
    this.#steps = new StepReport(reporter);
    this.#settings = planner.facts.project.settings;
  }

  get #plan(): Plan {
    return this.#planner.plan;
  }

  async release(): Promise<void> {
    await this.#settle();
    if (this.#plan.releases.length === 0) return this.#steps.nothingToRelease();
    await this.#upToCommit();
    if (this.#wants('tag')) await this.#tag();
    if (!this.#settings.unreleased) this.#transaction.seal();
  }

  async draft(): Promise<string | undefined> {
    await this.#settle();
    if (this.#plan.releases.length === 0) return void this.#steps.nothingToRelease();
    const commit = await this.#upToCommit();
    await this.#verify();
    return commit;
  }

  async #upToCommit(): Promise<string | undefined> {
    const { skip } = this.#settings;
    if (!skip.bump) await this.#bump();
    if (this.#wants('changelog')) await this.#changelog();
    await this.#transaction.write(this.#plan.edits.notesFile);
    const commit = skip.commit ? undefined : await this.#commit();
    this.#reporter.warn(...(await leftBehindNow(this.#repository, commit, this.#plan.leftBehind)));
    return commit;
  }

  /** Runs the hooks that come before any write, and plans anew after each. From then on the versions are final. */
  async #settle(): Promise<void> {
    for (const name of earlyHooks(this.#plan.hooks, this.#settings)) {
      const calls = await this.#hook(name);
      if (name === 'prebump') for (const { releases, output } of calls) this.#takeVersion(releases, output);
      await this.#planner.replan();
    }
    refuse(this.#plan.refusals);
    this.#reporter.warn(...this.#plan.warnings);
    const { edit, interactive, unreleased } = this.#settings;
    if (this.#plan.releases.length && !interactive && !unreleased)
      explain(this.#reporter, this.#plan, this.#planner.facts.project.workspace, false);
    if (edit) await this.#edit();
    this.#git.expect(taggedReleases(this.#plan).map(({ tag }) => tag));
    this.#transaction.journal.record.label = labelOfRun(this.#plan.releases, this.#settings);
    this.#transaction.track([...this.#plan.edits.bump, ...this.#plan.edits.changelog]);
  }

  /** Takes what a `prebump` hook printed, if it is a version. */
  #takeVersion(releases: readonly VersionChange[], output: string): void {
    const { packages, workspace } = this.#planner.facts.project;
    const target = output.trim().replace(/^["']|["']$/g, '');
    // With nothing to release so far, a version from the hook still calls for the only package's release.
    for (const pkg of workspace?.mode === 'independent' ? releases.map((each) => each.pkg) : packages) {
      if (pkg.versions.clean(target) !== undefined)
        this.#planner.choices.requests.set(pkg.path, { target, reason: 'the prebump hook chose it' });
    }
  }

  async #edit(): Promise<void> {
    for (const { pkg, notes } of this.#plan.releases) {
      const edited = await editNotes(notes, this.#repository, this.#transaction, this.#settings.json);
      this.#planner.choices.notes.set(pkg.path, edited);
    }
    await this.#planner.renewNotes();
  }

  async #bump(): Promise<void> {
    await this.#transaction.write(this.#plan.edits.bump);
    this.#steps.bump(this.#plan);
    await this.#hook('postbump');
  }

  async #changelog(): Promise<void> {
    await this.#hook('prechangelog');
    if (this.#git.head !== this.#planner.facts.git.head) await this.#planner.renewNotes();
    await this.#transaction.write(this.#plan.edits.changelog);
    this.#steps.changelog(this.#plan);
    await this.#hook('postchangelog');
  }

  async #commit(): Promise<string | undefined> {
    const { sign, signoff, noVerify, commitAll, precommitMessage } = this.#settings;
    const { committed, releases, commitMessage } = this.#plan;
    const printed = (await this.#hook('precommit')).find(({ name }) => name === undefined)?.output;
    if (precommitMessage && printed?.trim()) {
      this.#messageFormat = printed;
      this.#reporter.info(
        'What the precommit hook printed is the commit message (precommitMessage: false turns this off).',
      );
    }
    const files = [...committed, ...(await this.#extraFiles())];
    const paths = [...new Set(files.map(({ path }) => relativePath(this.#repository.root, path)))];
    const message = this.#messageFormat ? releaseMessage(this.#messageFormat, releases) : commitMessage;
    const signs = sign || this.#planner.facts.git.signs.commits;
    const options = { sign: signs, signoff, noVerify, all: commitAll, reporter: this.#reporter };
    const made = await this.#git.commit(paths, message, options);
    if (made?.output) this.#reporter.relay('stderr', withoutTokens(made.output));
    this.#steps.commit(this.#plan, commitAll);
    if (made?.leftChanged.length) {
      const text = `A git hook changed ${someOf(made.leftChanged)} and didn't stage that, so the release commit lacks it. Let the hook run \`git add\`.`;
      this.#reporter.warn(warning('NOT_COMMITTED', text));
    }
    await this.#hook('postcommit');
    return made && this.#git.head;
  }

  async #extraFiles(): Promise<FileRef[]> {
    const files: FileRef[] = [];
    for (const scope of scopesOf(this.#planner.facts.project, this.#plan.releases)) {
      const own = await readExtraFiles(scope.settings, this.#settings.cwd);
      if (scope.settings.extraFiles?.length && own.length === 0) {
        const message = aboutPackage(ownerOf(scope), 'extraFiles matches no file.');
        this.#reporter.warn(warning('UNUSED_OPTION', message));
      }
      files.push(...own);
    }
    return files;
  }

  async #tag(): Promise<void> {
    await this.#hook('pretag');
    const releases = taggedReleases(this.#plan);
    const format = this.#messageFormat;
    const sign = this.#settings.sign || this.#planner.facts.git.signs.tags;
    const tags = [
      ...releases.flatMap(({ aliases }) => aliases.map((name) => ({ name, sign: false, force: true }))),
      ...releases.map((release) => {
        const message = format ? releaseMessage(format, [release]) : release.tagMessage;
        return { name: release.tag, message, sign, force: release.pkg.settings.tagForce };
      }),
    ];
    const names = tags.map(({ name }) => name);
    const [existing] = await Promise.all([existingTags(this.#repository, names), this.#verify()]);
    await this.#git.tag(tags, existing);
    this.#transaction.seal();
    this.#steps.tag(this.#plan);
    await this.#hook('posttag');
  }

  async #verify(): Promise<void> {
    const problem = await problemWithCommit(this.#planner, this.#git);
    if (problem === undefined) return;
    const message = `In the commit to be tagged, ${problem}.`;
    if (this.#settings.skip.commit)
      return this.#reporter.warn(
        warning('NOT_COMMITTED', `${message} To tag after you have committed, pass --skip.tag too.`),
      );
    throw new ReleaseError('VERSION_MISMATCH', message, {
      hint: "Check what the release's hooks and git's hooks do to that file.",
    });
  }

  /** A package may skip a step that the root doesn't, or the other way round. */
  #wants(step: 'changelog' | 'tag'): boolean {
    return this.#plan.releases.some(({ pkg }) => !pkg.settings.skip[step]);
  }

  async #hook(name: HookName): Promise<(HookCall & { output: string })[]> {
    const done = [];
    for (const call of this.#plan.hooks.filter(({ step }) => step === name)) {
      try {
        const output = await forPackage(ownerOf(call), () =>
          runHook(call, this.#transaction, this.#reporter),
        );
        done.push({ ...call, output });
      } finally {
        if (name !== 'posttag') await this.#git.follow();
      }
    }
    return done;
  }
}
