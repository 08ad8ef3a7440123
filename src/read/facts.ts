import type { Config, Settings } from '../config/types.js';
import type { RawCommit } from '../core/commits/types.js';
import { ReleaseError } from '../core/errors.js';
import { hasNoVersion } from '../core/facts/baseline.js';
import type { Facts, GitState } from '../core/facts/facts.js';
import { allSettings, type Project } from '../core/facts/project.js';
import { isWritable } from '../core/text/encoding.js';
import type { FileRef } from '../core/updaters/edit.js';
import type { Tag } from '../core/versioning/tags.js';
import { npmClientIn } from '../ecosystems/npm/publish-hint.js';
import { foldersToGitRoot, isInside } from '../system/files/paths.js';
import { isFile } from '../system/files/read.js';
import { encodingFinder, readForms } from '../system/git/attributes.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { folderAt, type Checkout } from './checkout.js';
import { readUncommitted } from './committed.js';
import { readGitState } from './git-state.js';
import { readHistory, type HistoryOptions } from './history/history.js';
import { readMentions } from './history/mentions.js';
import { readReleases } from './history/releases.js';
import { readExtraFiles, readFiles } from './project/files.js';
import { readProject } from './project/project.js';

/** The read stage: all that a release is planned from. With `whole`, the released history is read too. */
export async function readFacts(
  config: Config,
  repository: Repository,
  checkout: Checkout,
  options: HistoryOptions = {},
): Promise<Facts> {
  const state = readGitState(repository);
  const tags = async (): Promise<Tag[]> => (await state).tags;
  const [project, git] = await Promise.all([readProject(config, { ...checkout, tags }), state]);
  const { cwd } = project.settings;
  const releases = await readReleases(repository, project, git, checkout.cache, options);
  const [history, onDisk, mentions] = await Promise.all([
    readHistory(repository, project, git, checkout.cache, releases, options),
    readReleaseFiles(repository, project, git, checkout),
    readMentions(repository, project, releases.baselines, checkout),
  ]);
  const folders = foldersToGitRoot(cwd).map((folder) => folderAt(folder, checkout.cache, cwd));
  // A config that names its files, or skips them, has said where the version is.
  const { packageFiles, skip } = project.settings;
  const goesByTags = !project.workspace && !packageFiles && !skip.files && !project.packages[0]?.source;
  const layout = goesByTags ? await import('./project/layout.js') : undefined;
  const unversioned = layout?.readLayout(project.settings, checkout.cache);
  const hasNone = layout && releases.baselines.every(hasNoVersion);
  const versionsBelow = hasNone ? await layout.readVersionsBelow(config, checkout) : [];
  const npmClient = npmClientIn(folders);
  return { project, git, history, mentions, versionsBelow, unversioned, npmClient, ...onDisk };
}

/** The facts with what the forge says, for a command that makes notes: of `commits`, or else of the next release. */
export async function withCredits(
  facts: Facts,
  reporter: Reporter,
  commits?: readonly RawCommit[],
  signal?: AbortSignal,
): Promise<Facts> {
  const { packages, settings } = facts.project;
  if (!packages.some((pkg) => pkg.settings.credits)) return facts;
  const { readCredits } = await import('./remote/credits.js');
  const credits = await readCredits(facts, await openRepository(settings.cwd), reporter, commits, signal);
  return { ...facts, history: { ...facts.history, credits } };
}

async function readReleaseFiles(
  repository: Repository,
  project: Project,
  { head, lineEnds }: GitState,
  checkout: Checkout,
): Promise<Pick<Facts, 'files' | 'extraFiles' | 'uncommitted' | 'forms'>> {
  const extraFiles = new Map<Settings, FileRef[]>();
  for (const own of allSettings(project))
    extraFiles.set(own, await readExtraFiles(own, project.settings.cwd));
  const changelogs = project.packages
    .filter(({ settings, changelog }) => !settings.skip.changelog || isFile(changelog.path))
    .map(({ changelog }) => changelog);
  const forms = await formsOf(repository, changelogs, lineEnds, project.settings.dryRun);
  const encoded = changelogs.map((file) => ({ ...file, encoding: forms.get(file.path)?.encoding }));
  const files = await readFiles(project, checkout, encoded, [...extraFiles.values()].flat());
  const uncommitted = await readUncommitted(repository, head, project.packages, files);
  return { files, extraFiles, forms, uncommitted };
}

async function formsOf(
  repository: Repository,
  changelogs: readonly FileRef[],
  lineEnds: GitState['lineEnds'],
  dryRun: boolean,
): Promise<Facts['forms']> {
  const mayHaveEncoding = encodingFinder(repository);
  const doubted = changelogs.filter(
    ({ path }) => isInside(repository.root, path) && (mayHaveEncoding(path) || !(dryRun || isFile(path))),
  );
  const paths = doubted.map(({ path }) => path);
  const forms = await readForms(repository, paths, lineEnds);
  for (const { path, name } of doubted) {
    const encoding = forms.get(path)?.encoding;
    if (!encoding || isWritable(encoding)) continue;
    const message = `Git keeps ${name} in ${encoding}, which Tagwright can't write.`;
    const hint = 'Change its working-tree-encoding in .gitattributes, or pass --skip.changelog.';
    throw new ReleaseError('FILE_UNREADABLE', message, { hint });
  }
  return forms;
}
