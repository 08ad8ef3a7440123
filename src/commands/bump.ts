import { ReleaseError } from '../core/errors.js';
import type { Files } from '../core/facts/files.js';
import {
  allSettings,
  chosenPackages,
  type Package,
  type Project,
  type VersionFile,
} from '../core/facts/project.js';
import { findRepository } from '../system/git/repository.js';
import { bumpChanges, readBackUpdaters, tryOut, type PlannedEdit } from '../plan/files/edits.js';
import type { VersionChange } from '../plan/scopes.js';
import { stampChanges } from '../plan/files/stamps.js';
import type { Bump } from '../plan/files/version-changes.js';
import { readFiles } from '../read/project/files.js';
import { showDiffs } from '../system/terminal/diff.js';
import { confirm, requireTerminal } from '../system/terminal/prompts.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { Transaction } from '../apply/transaction/transaction.js';
import { combine } from '../core/updaters/edit.js';
import { bumped, type BumpRequest } from '../core/versioning/manual.js';
import { warning } from '../core/warnings.js';
import { lookAtProject, type Session } from './session.js';

export interface BumpOptions extends BumpRequest {
  /** Bump every file from its own version. */
  each?: boolean | undefined;
}

export interface BumpResult {
  /** A file was changed or, in a dry run, would be. */
  bumped: boolean;
  dryRun: boolean;
  /** Of the file that gives the version. */
  previousVersion: string;
  version: string;
  files: { path: string; previousVersion: string; version: string }[];
}

/** Changes the version files and the stamps, and nothing else. */
export async function bump(session: Session, request: BumpOptions): Promise<BumpResult> {
  const { reporter, settings } = session;
  const bumps: Bump[] = [];
  let main: Pick<VersionChange, 'previousVersion' | 'version'> | undefined;
  const edits = await editFiles(session, 'the bump', async (project, files) => {
    const changes: VersionChange[] = [];
    for (const pkg of chosenPackages(project)) {
      const lead = leadOf(pkg);
      const own = bumpsOf(pkg, lead, request);
      const versions = {
        previousVersion: lead.version,
        version: own.find(({ file }) => file === lead)?.version ?? lead.version,
      };
      const others = own
        .filter(({ file }) => file.version !== lead.version && !file.entry.updater)
        .map(({ file }) => file.entry.filename);
      if (others.length && !request.each && request.level !== 'sync')
        reporter.warn(
          warning(
            'FILES_DISAGREE',
            `The version files disagree: ${others.join(', ')} didn't have ${lead.version}. All are set to ${versions.version}.`,
          ),
        );
      main ??= versions;
      bumps.push(...own);
      if (own.length) changes.push({ pkg, ...versions, notes: '' });
      else reporter.info(`${lead.entry.filename} stays at ${lead.version}: the condition doesn't hold`);
    }
    const planned = await tryOut(files.texts, combine(bumpChanges(project, files, changes, bumps)));
    reporter.warn(...(await readBackUpdaters(bumps, planned)));
    return planned;
  });
  const files = bumps.map(({ file, version }) => ({
    path: file.entry.filename,
    previousVersion: file.version,
    version,
  }));
  for (const { path, previousVersion, version } of files)
    reporter.step(`bumping version in ${path} from ${previousVersion} to ${version}`);
  for (const { name } of edits)
    if (!files.some(({ path }) => path === name)) reporter.step(`updating ${name}`);
  return {
    bumped: edits.length > 0,
    dryRun: settings.dryRun,
    previousVersion: '',
    version: '',
    ...main,
    files,
  };
}

/** Applies the stamps alone, and returns the names of the files that changed. */
export async function stamp(session: Session): Promise<string[]> {
  const edits = await editFiles(session, 'the stamps', (project, files) => {
    const unchanged = project.packages.map((pkg) => {
      const version = pkg.source?.version ?? '';
      return { pkg, previousVersion: version, version, notes: '' };
    });
    if (allSettings(project).some(({ stamps }) => stamps?.length))
      return tryOut(files.texts, combine(stampChanges(project, files, unchanged)));
    throw new ReleaseError('INVALID_CONFIG', 'No stamps are configured.', {
      hint: 'Add one to the config, such as "stamps": [{ "files": "app.json", "key": "build", "value": "counter" }].',
    });
  });
  for (const { name } of edits) session.reporter.step(`stamping ${name}`);
  if (edits.length === 0) session.reporter.info('the stamps change nothing');
  return edits.map(({ name }) => name);
}

/** Plans changes and writes them all or not at all, with or without git. */
async function editFiles(
  session: Session,
  label: string,
  plan: (project: Project, files: Files) => Promise<PlannedEdit[]>,
): Promise<PlannedEdit[]> {
  const { settings, reporter } = session;
  const repository = await findRepository(settings.cwd);
  const planEdits = async (): Promise<PlannedEdit[]> => {
    const { project, checkout } = await lookAtProject(session, repository);
    return plan(project, await readFiles(project, checkout));
  };
  if (settings.dryRun) {
    const edits = await planEdits();
    if (settings.verbose) showDiffs(reporter, edits);
    return edits;
  }
  return exclusively(repository, reporter, async () => {
    const edits = await planEdits();
    if (settings.interactive && edits.length) {
      requireTerminal('--interactive', 'Leave it out, or look at the changes with --dry-run --verbose.');
      showDiffs(reporter, edits);
      await confirm('Write these changes?');
    }
    await Transaction.run(repository, settings.cwd, label, (transaction) => transaction.write(edits));
    return edits;
  });
}

/** `bump` doesn't go by the tags, so it changes a manifest that the releases pass over, where there is no other. */
function filesOf({ files, passedOver }: Package): VersionFile[] {
  return files.length ? files : passedOver.map(({ file }) => file);
}

function leadOf(pkg: Package): VersionFile {
  const { source, path } = pkg;
  const lead = source ?? filesOf(pkg)[0];
  if (lead) return lead;
  const message = `No version file was found in ${path === '.' ? 'this folder' : path}.`;
  throw new ReleaseError('VERSION_NOT_FOUND', message, { hint: 'Name one with --package-files.' });
}

function bumpsOf(pkg: Package, lead: VersionFile, request: BumpOptions): Bump[] {
  const { level } = request;
  const nextOf = ({ version, updater, text, entry }: VersionFile): string | undefined =>
    bumped(
      pkg.versions,
      ((level === 'build' || (request.if && level && level !== 'sync')) && updater.withCounter?.(text)) ||
        version,
      entry.filename,
      request,
    );
  const shared = request.each ? undefined : nextOf(lead);
  return filesOf(pkg).flatMap((file) => {
    const version = request.each ? nextOf(file) : shared;
    return version === undefined ? [] : [{ file, version }];
  });
}
