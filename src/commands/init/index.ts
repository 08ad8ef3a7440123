import { join } from 'node:path';
import { explain } from '../../apply/report/explain.js';
import { exclusively } from '../../apply/transaction/recovery.js';
import { Transaction } from '../../apply/transaction/transaction.js';
import type { Options } from '../../config/types.js';
import { asReleaseError } from '../../core/errors.js';
import { chain, type Edit } from '../../core/updaters/edit.js';
import { inFile } from '../../core/updaters/updater.js';
import { PACKAGE_JSON } from '../../ecosystems/npm/files.js';
import { wouldBeRefused } from '../../plan/checks/refusals.js';
import { tryOut, type PlannedEdit } from '../../plan/files/edits.js';
import { configFileIn } from '../../read/config/files.js';
import { FileCache } from '../../system/files/cache.js';
import { fileAt, foldersToGitRoot, relativePath } from '../../system/files/paths.js';
import { isFile } from '../../system/files/read.js';
import { findRepository } from '../../system/git/repository.js';
import { confirm, requireTerminal } from '../../system/terminal/prompts.js';
import { planOnly } from '../release.js';
import { withOptions, type Session } from '../session.js';
import { learn } from './learn.js';
import { firstSteps } from './new-project.js';
import { ProjectReader } from './project-reader.js';
import type { Replayed } from './replay/report.js';
import { starterConfig, withReleaseScript } from './starter.js';

/** Writes a first config and a release script. `asks` lets the user say no. */
export async function init(
  session: Session,
  asks: boolean,
): Promise<{ files: string[]; config: Options | null; replayed: Replayed[] }> {
  const { settings, reporter, given } = session;
  const { cwd, dryRun } = settings;
  if (asks && !dryRun) requireTerminal('init', 'Pass --yes to accept what it detects.');
  const repository = await findRepository(cwd);
  const reader = new ProjectReader(session, repository);
  const configured = configFileIn(cwd) ?? (Object.keys(given.config).length > 0 && 'The existing config');
  const learned = configured ? undefined : await learn(reader);
  const { branch = session.branch, replayed = [] } = learned ?? {};
  for (const finding of learned?.findings ?? [`${configured} is kept as it is`]) reporter.info(finding);
  const first = await firstSteps(reader, learned?.options ?? given.config, asks && !dryRun);
  const options = learned && first.config;
  if (!learned && first.edits.length && first.config.packageFiles)
    reporter.info(`Add "packageFiles": ${JSON.stringify(first.config.packageFiles)} to your config`);
  if (repository) await showNextRelease(reader.sessionWith(first.preview, cwd, branch));

  const setUp = await setUpEdits(cwd, options);
  const edits = chain([...first.edits, ...setUp]);
  const adding = { done: 'adding', verb: 'add' };
  const steps = [
    ...first.edits.map(({ name, version }) => ({ ...adding, what: `version ${version} to ${name}` })),
    ...setUp.map(({ name, before }) =>
      before === undefined
        ? { done: 'creating', verb: 'create', what: name }
        : { ...adding, what: `a release script to ${name}` },
    ),
  ];
  const result = { files: edits.map(({ name }) => name), config: options ?? null, replayed };
  if (steps.length === 0) {
    reporter.info('There is nothing to set up');
    return result;
  }
  for (const { name, before, after } of asks || dryRun ? setUp : [])
    if (before === undefined) reporter.print(`\n${reporter.paint('bold', name)}\n${after}`);
  const question = steps.map(({ verb, what }) => `${verb} ${what}`).join(' and ');
  if (asks && !dryRun) await confirm(`${question.replace(/^./, (first) => first.toUpperCase())}?`);
  if (!dryRun)
    await exclusively(repository, reporter, () =>
      Transaction.run(repository, cwd, 'the set-up', (transaction) => transaction.write(edits)),
    );
  for (const { done, verb, what } of steps) reporter.change(done, verb, what);
  const next = first.command
    ? `make the first release with \`${first.command}\``
    : 'see the whole release with `tagwright --dry-run`';
  if (!dryRun) reporter.info(`Commit that, then ${next}`);
  return result;
}

async function showNextRelease(session: Session): Promise<void> {
  const { reporter } = session;
  try {
    // Uncommitted files, such as those of the install, don't change what the release would be.
    const { facts, plan } = await planOnly(withOptions(session, { allowDirty: true }));
    reporter.info(plan.releases.length ? 'The next release would be:' : 'There is nothing to release yet');
    if (plan.releases.length) explain(reporter, plan, facts.project.workspace);
  } catch (error) {
    const refusal = asReleaseError(error);
    if (refusal.code !== 'NO_COMMITS') reporter.warn(wouldBeRefused(refusal, 'A release would be refused.'));
  }
}

function setUpEdits(cwd: string, options: Options | undefined): Promise<PlannedEdit[]> {
  const manifest = fileAt(join(cwd, PACKAGE_JSON), cwd);
  const text = new FileCache().read(manifest);
  const folders = foldersToGitRoot(cwd);
  const places = folders.map((folder) => join(folder, 'node_modules/tagwright/schema.json'));
  // The release script that a package.json gets needs Tagwright installed there too, unless Yarn keeps it in an archive.
  const willBeInstalled = text !== undefined && !folders.some((folder) => isFile(join(folder, '.pnp.cjs')));
  const installed = places.find(isFile) ?? (willBeInstalled ? places[0] : undefined);
  const schema = installed && relativePath(cwd, installed).replace(/^(?!\.)/, './');
  const edits: Edit[] = [];
  const config = fileAt(join(cwd, '.versionrc.json'), cwd);
  const withScript = (old = ''): string => inFile(manifest.name, old, () => withReleaseScript(old));
  if (options) edits.push({ ...config, apply: () => starterConfig(options, schema) });
  if (text) edits.push({ ...manifest, apply: withScript });
  return tryOut(new Map(text && [[manifest.path, text]]), edits);
}
