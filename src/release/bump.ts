import { ReleaseError } from '../errors.js';
import { findRepository } from '../git/repository.js';
import { bumpChanges, tryOut, type PlannedEdit } from '../plan/edits.js';
import { stampChanges } from '../plan/stamps.js';
import type { Bump } from '../plan/version-changes.js';
import { ownersOf, type Move } from '../project/owners.js';
import type { Package } from '../project/package.js';
import { chosenPackages, type Project } from '../project/project.js';
import type { Session } from '../project/session.js';
import type { VersionFile } from '../project/version-files.js';
import { showDiffs } from '../terminal/diff.js';
import { exclusively } from '../transaction/recovery.js';
import { Transaction } from '../transaction/transaction.js';
import { combine, type Change } from '../updaters/edit.js';
import { bumped, type BumpRequest } from '../versioning/manual.js';
import { readProjectIn } from './queries.js';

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
  let main: Pick<Move, 'previousVersion' | 'version'> | undefined;
  const edits = await editFiles(session, 'the bump', async (project) => {
    const moves: Move[] = [];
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
          `The version files disagree: ${others.join(', ')} didn't have ${lead.version}. All are set to ${versions.version}.`,
        );
      main ??= versions;
      bumps.push(...own);
      if (own.length) moves.push({ pkg, ...versions, notes: '' });
      else reporter.info(`${lead.entry.filename} stays at ${lead.version}: the condition doesn't hold`);
    }
    return bumpChanges(project, moves, bumps);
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
  const edits = await editFiles(session, 'the stamps', async (project) => {
    const moves = project.packages.map((pkg) => ({
      pkg,
      previousVersion: pkg.source?.version ?? '',
      version: pkg.source?.version ?? '',
      notes: '',
    }));
    if (ownersOf(project, moves).some(({ settings }) => settings.stamps?.length))
      return stampChanges(project, moves);
    throw new ReleaseError('INVALID_CONFIG', 'No stamps are configured.', {
      hint: 'Add `stamps` to the config.',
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
  plan: (project: Project) => Promise<Change[]>,
): Promise<PlannedEdit[]> {
  const { settings, reporter } = session;
  const repository = await findRepository(settings.cwd);
  const planEdits = async (): Promise<PlannedEdit[]> => {
    const project = await readProjectIn(repository, session);
    return tryOut(project.snapshot, combine(await plan(project)));
  };
  if (settings.dryRun) {
    const edits = await planEdits();
    if (settings.verbose) await showDiffs(reporter, edits);
    return edits;
  }
  return exclusively(repository, reporter, async () => {
    const edits = await planEdits();
    await Transaction.run(repository, settings.cwd, label, (transaction) => transaction.write(edits));
    return edits;
  });
}

function leadOf({ source, files, path }: Package): VersionFile {
  const lead = source ?? files[0];
  if (lead) return lead;
  throw new ReleaseError(
    'VERSION_NOT_FOUND',
    `No version file was found in ${path === '.' ? 'this folder' : path}.`,
    { hint: 'Name one with --package-files.' },
  );
}

function bumpsOf({ files, versions }: Package, lead: VersionFile, request: BumpOptions): Bump[] {
  const { level } = request;
  const nextOf = ({ version, updater, text, entry }: VersionFile): string | undefined =>
    bumped(
      versions,
      ((level === 'build' || (request.if && level && level !== 'sync')) && updater.withCounter?.(text)) ||
        version,
      entry.filename,
      request,
    );
  const shared = request.each ? undefined : nextOf(lead);
  return files.flatMap((file) => {
    const version = request.each ? nextOf(file) : shared;
    return version === undefined ? [] : [{ file, version }];
  });
}
