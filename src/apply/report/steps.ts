import { inTurn } from '../../core/text/shell.js';
import { taggedReleases, type Plan } from '../../plan/plan.js';
import { branchName } from '../../system/git/head.js';
import type { Reporter } from '../../system/terminal/reporter.js';

const MOST_NAMED = 6;

/** The progress lines of each step, which a real run and a dry run share. */
export class StepReport {
  readonly #reporter: Reporter;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  nothingToRelease(): void {
    this.#reporter.step('no commits found that call for a release, so not bumping version');
  }

  bump({ releases, edits }: Plan): void {
    const bumps = releases.flatMap((release) => release.bumps);
    if (bumps.length === 0 && releases.some(({ pkg }) => pkg.settings.firstRelease))
      this.#reporter.info('skip version bump on first release');
    for (const { file, version, readBack = version } of bumps)
      this.#reporter.step(
        `bumping version in ${file.entry.filename} from ${this.#bold(file.version)} to ${this.#bold(readBack)}`,
      );
    const told = new Set(bumps.map(({ file }) => file.path));
    for (const { path, name } of edits.bump)
      if (!told.has(path)) this.#reporter.step(`updating ${this.#bold(name)}`);
  }

  changelog({ edits }: Plan): void {
    for (const { name, before } of edits.changelog) {
      if (before === undefined) this.#reporter.step(`created ${this.#bold(name)}`);
      this.#reporter.step(`outputting changes to ${this.#bold(name)}`);
    }
  }

  commit({ committed }: Plan, commitAll: boolean): void {
    const names =
      committed.length > MOST_NAMED ? [`${committed.length} files`] : committed.map(({ name }) => name);
    if (commitAll) names.push('all staged files');
    if (names.length)
      this.#reporter.step(`committing ${names.map((name) => this.#bold(name)).join(' and ')}`);
  }

  tag(plan: Plan): void {
    for (const { tag, aliases } of taggedReleases(plan)) {
      const also = aliases.length ? ` (also as ${aliases.join(', ')})` : '';
      this.#reporter.step(`tagging release ${this.#bold(tag)}${also}`);
    }
  }

  /** Without a branch, only tags go. */
  push(remote: string, ref: string | undefined): void {
    const branch = ref ? `${this.#bold(branchName(ref))} and ` : '';
    this.#reporter.step(`pushing ${branch}the release's tags to ${this.#bold(remote)}`);
  }

  whatIsNext(commands: readonly string[]): void {
    if (commands.length === 0) return;
    if (!this.#reporter.isTooLong(`ℹ Run ${inTurn(commands)} to publish`))
      return this.#reporter.info(`Run ${inTurn(commands.map((command) => this.#bold(command)))} to publish`);
    this.#reporter.info('To publish, run:');
    for (const command of commands) this.#reporter.print(`  ${this.#bold(command)}`);
  }

  #bold(text: string): string {
    return this.#reporter.paint('bold', text);
  }
}
