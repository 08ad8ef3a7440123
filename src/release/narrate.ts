import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { foldersToGitRoot } from '../files/paths.js';
import { branchName } from '../git/refs.js';
import { taggedReleases, type Plan } from '../plan/plan.js';
import { membersOf } from '../project/project.js';
import type { Reporter } from '../terminal/reporter.js';
import { pushRemote } from './push.js';

const MOST_NAMED = 6;
const PUBLISHERS = { 'yarn.lock': 'yarn', 'pnpm-lock.yaml': 'pnpm' };

/** The progress lines of each step, which a real run and a dry run share. */
export class Narrator {
  readonly #plan: Plan;
  readonly #reporter: Reporter;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#reporter = plan.survey.project.session.reporter;
  }

  nothingToRelease(): void {
    this.#reporter.step('no commits found that call for a release, so not bumping version');
  }

  bump(): void {
    const { releases, edits } = this.#plan;
    const bumps = releases.flatMap((release) => release.bumps);
    if (bumps.length === 0 && releases.some(({ track }) => track.pkg.settings.firstRelease))
      this.#reporter.info('skip version bump on first release');
    for (const { file, version, readBack = version } of bumps) {
      this.#reporter.step(
        `bumping version in ${file.entry.filename} from ${this.#bold(file.version)} to ${this.#bold(readBack)}`,
      );
    }
    const told = new Set(bumps.map(({ file }) => file.path));
    for (const { path, name } of edits.bump)
      if (!told.has(path)) this.#reporter.step(`updating ${this.#bold(name)}`);
  }

  changelog(): void {
    for (const { name, before } of this.#plan.edits.changelog) {
      if (before === undefined) this.#reporter.step(`created ${this.#bold(name)}`);
      this.#reporter.step(`outputting changes to ${this.#bold(name)}`);
    }
  }

  commit(): void {
    const { committed, survey } = this.#plan;
    const names =
      committed.length > MOST_NAMED ? [`${committed.length} files`] : committed.map(({ name }) => name);
    if (survey.project.session.settings.commitAll) names.push('all staged files');
    if (names.length)
      this.#reporter.step(`committing ${names.map((name) => this.#bold(name)).join(' and ')}`);
  }

  tag(): void {
    for (const { tag, aliases } of taggedReleases(this.#plan)) {
      this.#reporter.step(
        `tagging release ${this.#bold(tag)}${aliases.length ? ` (also as ${aliases.join(', ')})` : ''}`,
      );
    }
  }

  push(remote: string, ref: string): void {
    this.#reporter.step(
      `pushing ${this.#bold(branchName(ref))} and the release's tags to ${this.#bold(remote)}`,
    );
  }

  whatIsNext(ref: string): void {
    const { releases, survey } = this.#plan;
    const { push, skip } = survey.project.session.settings;
    const aliases = releases.flatMap((release) => release.aliases.map((name) => ` +refs/tags/${name}`));
    const pushing = `git push --follow-tags ${pushRemote(survey.config, ref) ?? 'origin'} ${branchName(ref)}${aliases.join('')}`;
    const commands = [...(push ? [] : [pushing]), ...this.#publishCommand()];
    if (commands.length && !skip.tag)
      this.#reporter.info(`Run \`${this.#bold(commands.join(' && '))}\` to publish`);
  }

  #publishCommand(): string[] {
    const { releases, survey } = this.#plan;
    const { cwd, npmPublishHint, prerelease } = survey.project.session.settings;
    const published = releases.filter(
      ({ track, bumps }) =>
        !track.pkg.private && bumps.some(({ file }) => basename(file.namedPath) === 'package.json'),
    );
    if (published.length === 0) return [];
    const locked = ([lockfile]: string[]): boolean =>
      foldersToGitRoot(cwd).some((folder) => existsSync(join(folder, lockfile ?? '')));
    const client = Object.entries(PUBLISHERS).find(locked)?.[1] ?? 'npm';
    const names = published
      .flatMap(({ pkg }) => membersOf(survey.project, pkg))
      .filter((pkg) => !pkg.private)
      .map(({ name }) => name);
    const inWorkspace = {
      pnpm: 'pnpm publish -r',
      yarn: 'yarn workspaces foreach -A --no-private npm publish --tolerate-republish',
    }[client];
    const command = survey.project.workspace
      ? (inWorkspace ?? `npm publish${names.map((name) => ` -w ${name}`).join('')}`)
      : `${client} publish`;
    return [
      (npmPublishHint ?? command) + (prerelease === undefined ? '' : ` --tag ${prerelease || 'prerelease'}`),
    ];
  }

  #bold(text: string): string {
    return this.#reporter.paint('bold', text);
  }
}
