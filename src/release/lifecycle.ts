import type { HookName } from '../config/callbacks.js';
import type { Settings } from '../config/types.js';
import { relativePath } from '../files/paths.js';
import { extraFiles } from '../plan/extra-files.js';
import { taggedReleases, type Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import type { Reporter } from '../terminal/reporter.js';
import { GitSteps } from '../transaction/git-steps.js';
import type { Transaction } from '../transaction/transaction.js';
import { editNotes } from './editor.js';
import { hookCalls, runHook, type HookCall } from './hooks.js';
import { releaseMessage } from './messages.js';
import { Narrator } from './narrate.js';
import { refspecsOf, requirePushRemote } from './push.js';
import { earlyHooksOf, giveWarnings, refuse } from './verdict.js';
import { verifyVersions } from './verify.js';

/** Carries out a plan: bump, changelog, commit and tag, with the hooks between them. */
export class Lifecycle {
  /** Made anew when a hook changes what it rests on. */
  plan: Plan;
  commit: string | undefined;
  readonly #planner: Planner;
  readonly #transaction: Transaction;
  readonly #git: GitSteps;
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  #messageFormat: string | undefined;

  private constructor(planner: Planner, plan: Plan, transaction: Transaction, git: GitSteps) {
    this.plan = plan;
    this.#planner = planner;
    this.#transaction = transaction;
    this.#git = git;
    ({ settings: this.#settings, reporter: this.#reporter } = plan.survey.project.session);
  }

  static async run(planner: Planner, plan: Plan, transaction: Transaction): Promise<Lifecycle> {
    transaction.track([...plan.edits.bump, ...plan.edits.changelog]);
    const lifecycle = new Lifecycle(
      planner,
      plan,
      transaction,
      await GitSteps.begin(transaction, plan.survey.repository),
    );
    await lifecycle.#run();
    return lifecycle;
  }

  async #run(): Promise<void> {
    const { skip, unreleased, push } = this.#settings;
    await this.#settle();
    if (this.plan.releases.length === 0) return new Narrator(this.plan).nothingToRelease();
    if (!skip.bump) await this.#bump();
    if (isWanted(this.plan, 'changelog')) await this.#changelog();
    await this.#transaction.write(this.plan.notesFile);
    if (!skip.commit) await this.#commit();
    if (isWanted(this.plan, 'tag')) await this.#tag();
    if (unreleased) return;
    this.#transaction.seal();
    if (push) await this.#push();
    new Narrator(this.plan).whatIsNext(this.#git.ref);
  }

  /** Runs the hooks that come before any write, and then holds to the plan. */
  async #settle(): Promise<void> {
    for (const name of earlyHooksOf(this.plan)) {
      for (const { moves, output } of await this.#hook(name)) {
        const { packages, workspace } = this.plan.survey.project;
        // With nothing to release so far, a version from the hook still calls for the only package's release.
        const concerned =
          moves.length || workspace?.mode === 'independent' ? moves.map(({ pkg }) => pkg) : packages;
        if (name === 'prebump') this.#planner.hear(concerned, output);
      }
      this.plan = await this.#planner.plan();
    }
    refuse(this.plan);
    giveWarnings(this.plan);
    if (this.#settings.edit) await this.#edit();
    const { journal } = this.#transaction;
    this.#git.expect(taggedReleases(this.plan).map(({ tag }) => tag));
    journal.record.label = labelOf(this.plan);
    this.#transaction.track([...this.plan.edits.bump, ...this.plan.edits.changelog]);
  }

  async #edit(): Promise<void> {
    const { releases, survey } = this.plan;
    for (const { pkg, notes } of releases)
      this.#planner.choices.notes.set(
        pkg.path,
        await editNotes(notes, survey.repository, this.#transaction, this.#settings.json),
      );
    this.plan = await this.#planner.renewNotes(this.plan);
  }

  async #bump(): Promise<void> {
    new Narrator(this.plan).bump();
    await this.#transaction.write(this.plan.edits.bump);
    await this.#hook('postbump');
  }

  async #changelog(): Promise<void> {
    await this.#hook('prechangelog');
    if (this.#git.head !== this.plan.survey.refs.head) this.plan = await this.#planner.renewNotes(this.plan);
    new Narrator(this.plan).changelog();
    await this.#transaction.write(this.plan.edits.changelog);
    await this.#hook('postchangelog');
  }

  async #commit(): Promise<void> {
    const { sign, signoff, noVerify, commitAll, precommitMessage, releaseCommitMessageFormat } =
      this.#settings;
    const { committed, releases, survey } = this.plan;
    const printed = (await this.#hook('precommit')).find(
      ({ settings }) => settings === this.#settings,
    )?.output;
    if (precommitMessage && printed?.trim()) {
      this.#messageFormat = printed;
      this.#reporter.info(
        'What the precommit hook printed is the commit message (precommitMessage: false turns this off).',
      );
    }
    new Narrator(this.plan).commit();
    const extra = await extraFiles(survey.project, releases);
    if (this.#settings.extraFiles?.length && extra.length === 0)
      this.#reporter.warn('extraFiles matches no file.');
    const paths = [
      ...new Set([...committed, ...extra].map(({ path }) => relativePath(survey.repository.root, path))),
    ];
    const message = releaseMessage(this.#messageFormat ?? releaseCommitMessageFormat, releases);
    const said = await this.#git.commit(paths, message, { sign, signoff, noVerify, all: commitAll });
    if (said) this.#reporter.relay('stderr', said);
    await this.#hook('postcommit');
    if (said !== undefined) this.commit = this.#git.head;
  }

  async #tag(): Promise<void> {
    await this.#hook('pretag');
    if (!this.#settings.skip.commit) await verifyVersions(this.plan, this.#git.head);
    new Narrator(this.plan).tag();
    const releases = taggedReleases(this.plan);
    await this.#git.tag([
      ...releases.flatMap(({ aliases }) => aliases.map((name) => ({ name, sign: false, force: true }))),
      ...releases.map((release) => {
        const { releaseCommitMessageFormat, tagForce } = release.track.pkg.settings;
        const message = releaseMessage(this.#messageFormat ?? releaseCommitMessageFormat, [release]);
        return { name: release.tag, message, sign: this.#settings.sign, force: tagForce };
      }),
    ]);
    this.#transaction.seal();
    await this.#hook('posttag');
  }

  async #push(): Promise<void> {
    const { ref } = this.#git;
    const remote = requirePushRemote(this.plan.survey.config, ref);
    new Narrator(this.plan).push(remote, ref);
    await this.#git.push(remote, refspecsOf(this.plan, ref));
  }

  async #hook(name: HookName): Promise<(HookCall & { output: string })[]> {
    const done = [];
    for (const call of hookCalls(this.plan, name)) {
      try {
        done.push({ ...call, output: await runHook(call, this.#transaction, this.#reporter) });
      } finally {
        if (name !== 'posttag') await this.#git.follow();
      }
    }
    return done;
  }
}

/** A package may skip a step that the root doesn't, or the other way round. */
function isWanted({ releases }: Plan, step: 'changelog' | 'tag'): boolean {
  return releases.some(({ pkg }) => !pkg.settings.skip[step]);
}

export function labelOf({ releases, survey }: Plan): string {
  if (survey.project.session.settings.unreleased) return 'the update of the Unreleased section';
  if (releases.length === 0) return 'the release';
  return `the release of ${releases.length > 3 ? `${releases.length} packages` : releases.map(({ tag }) => tag).join(', ')}`;
}
