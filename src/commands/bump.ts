import { StepReport } from '../apply/report/steps.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { Transaction } from '../apply/transaction/transaction.js';
import { ReleaseError } from '../core/errors.js';
import type { Files } from '../core/facts/files.js';
import { allSettings, type Project } from '../core/facts/project.js';
import { combine } from '../core/updaters/edit.js';
import { aboutStaleFile } from '../plan/checks/baseline-warnings.js';
import { planBumpEdits, tryOut, type PlannedEdit } from '../plan/files/edits.js';
import { stampChanges } from '../plan/files/stamps.js';
import { planBump, type BumpOptions, type PlannedBump } from '../plan/versions/bump.js';
import type { Checkout } from '../read/checkout.js';
import { readFiles } from '../read/project/files.js';
import { findRepository } from '../system/git/repository.js';
import { showDiffs } from '../system/terminal/diff.js';
import { confirm, requireTerminal } from '../system/terminal/prompts.js';
import { lookAtBaselines, lookAtProject, type Session } from './session.js';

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
  let packages: PlannedBump[] = [];
  const edits = await editFiles(session, 'the bump', async (project, files, checkout) => {
    // `sync` and `--each` go by the files alone.
    const usesTags = !request.each && request.level !== 'sync';
    const counted = project.packages.filter(
      (pkg) => usesTags && pkg.versions.clean(pkg.source?.version ?? ''),
    );
    const baselines = await lookAtBaselines({ ...project, packages: counted }, checkout);
    const stale = baselines.filter(({ isStale }) => isStale);
    for (const baseline of stale) reporter.info(aboutStaleFile(baseline));
    packages = planBump(project, request, (pkg) => stale.find((each) => each.pkg === pkg)?.current);
    for (const { lead, bumps, warnings } of packages) {
      reporter.warn(...warnings);
      if (bumps.length === 0)
        reporter.info(`${lead.entry.filename} stays at ${lead.version}: the condition doesn't hold`);
    }
    const changing = packages.filter((each) => each.bumps.length > 0);
    const { edits, warnings } = await planBumpEdits(project, files, changing);
    reporter.warn(...warnings);
    return edits;
  });
  const bumps = packages.flatMap((each) => each.bumps);
  new StepReport(reporter).versionFiles(bumps, edits);
  const files = bumps.map(({ file, version }) => ({
    path: file.entry.filename,
    previousVersion: file.version,
    version,
  }));
  const [{ previousVersion, version }] = packages as [PlannedBump];
  return { bumped: edits.length > 0, dryRun: settings.dryRun, previousVersion, version, files };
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
  for (const { name } of edits) session.reporter.change('stamping', 'stamp', name);
  if (edits.length === 0) session.reporter.info('the stamps change nothing');
  return edits.map(({ name }) => name);
}

/** Plans changes and writes them all or not at all, with or without git. */
async function editFiles(
  session: Session,
  label: string,
  plan: (project: Project, files: Files, checkout: Checkout) => Promise<PlannedEdit[]>,
): Promise<PlannedEdit[]> {
  const { settings, reporter } = session;
  const repository = await findRepository(settings.cwd);
  const planEdits = async (): Promise<PlannedEdit[]> => {
    const { project, checkout } = await lookAtProject(session, repository);
    return plan(project, await readFiles(project, checkout), checkout);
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
