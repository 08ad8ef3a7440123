import { inTurn } from '../../core/text/shell.js';
import type { FileRef } from '../../core/updaters/edit.js';
import type { Bump } from '../../plan/files/version-changes.js';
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
    const cause = 'no commits found that call for a release';
    if (this.#reporter.isDryRun) this.#reporter.info(`${cause}, so nothing would be released`);
    else this.#reporter.step(`${cause}, so not bumping version`);
  }

  bump({ releases, edits }: Plan): void {
    const bumps = releases.flatMap((release) => release.bumps);
    if (bumps.length === 0 && releases.some(({ pkg }) => pkg.settings.firstRelease))
      this.#reporter.info(`${this.#reporter.isDryRun ? 'would ' : ''}skip version bump on first release`);
    this.versionFiles(bumps, edits.bump);
  }

  versionFiles(bumps: readonly Bump[], edits: readonly FileRef[]): void {
    for (const { file, version, readBack = version } of bumps)
      this.#reporter.change(
        'bumping',
        'bump',
        `version in ${file.entry.filename} from ${this.#bold(file.version)} to ${this.#bold(readBack)}`,
      );
    const told = new Set(bumps.map(({ file }) => file.path));
    for (const { path, name } of edits)
      if (!told.has(path)) this.#reporter.change('updating', 'update', this.#bold(name));
  }

  changelog({ edits }: Plan): void {
    for (const { name, before } of edits.changelog) {
      if (before === undefined) this.#reporter.change('created', 'create', this.#bold(name));
      this.#reporter.change('outputting', 'output', `changes to ${this.#bold(name)}`);
    }
  }

  commit({ committed }: Plan, commitAll: boolean): void {
    const names =
      committed.length > MOST_NAMED ? [`${committed.length} files`] : committed.map(({ name }) => name);
    if (commitAll) names.push('all staged files');
    if (names.length)
      this.#reporter.change('committing', 'commit', names.map((name) => this.#bold(name)).join(' and '));
  }

  tag(plan: Plan): void {
    for (const { tag, aliases } of taggedReleases(plan)) {
      const also = aliases.length ? ` (also as ${aliases.join(', ')})` : '';
      this.#reporter.change('tagging', 'tag', `release ${this.#bold(tag)}${also}`);
    }
  }

  /** Without a branch, only tags go. */
  push(remote: string, ref: string | undefined): void {
    const branch = ref ? `${this.#bold(branchName(ref))} and ` : '';
    this.#reporter.change('pushing', 'push', `${branch}the release's tags to ${this.#bold(remote)}`);
  }

  whatIsNext(commands: readonly string[]): void {
    if (commands.length === 0) return;
    const { isDryRun, isAtTerminal } = this.#reporter;
    const run = isDryRun ? 'You would then run' : 'Run';
    const line = `${run} ${inTurn(commands.map((command) => this.#bold(command)))} to publish`;
    if (!isAtTerminal || this.#reporter.rowsFor(`ℹ ${line}`) === 1) return this.#reporter.info(line);
    this.#reporter.info(`To publish, ${run.toLowerCase()}:`);
    for (const command of commands) this.#reporter.print(`  ${this.#bold(command)}`);
  }

  #bold(text: string): string {
    return this.#reporter.paint('bold', text);
  }
}
