import { join } from 'node:path';
import type { Config, Options } from '../../config/types.js';
import { systemCode } from '../../errors.js';
import type { Package, Project } from '../../facts/project.js';
import { fileAt } from '../../files/paths.js';
import { isFile } from '../../files/read.js';
import { readRefs } from '../../git/refs.js';
import { findRepository, type Repository } from '../../git/repository.js';
import { tryOut } from '../../plan/edits.js';
import { openCheckout, type Checkout } from '../../read/checkout.js';
import { configFileIn } from '../../read/config-files.js';
import { readFiles } from '../../read/files.js';
import { readProject } from '../../read/project.js';
import { cancelled, choose, requireTerminal } from '../../terminal/prompts.js';
import { counted } from '../../text/words.js';
import { exclusively } from '../../transaction/recovery.js';
import { Transaction } from '../../transaction/transaction.js';
import type { Edit } from '../../updaters/edit.js';
import { inFile } from '../../updaters/updater.js';
import { releaseTags } from '../../versioning/tags.js';
import { lookAtProject, type Session } from '../session.js';
import { starterConfig, withReleaseScript } from './starter.js';

/** Writes a first config and a release script. `asks` lets the user say no. */
export async function init(session: Session, asks: boolean): Promise<void> {
  const { settings, reporter, given } = session;
  const { cwd, dryRun } = settings;
  if (asks && !dryRun) requireTerminal('init', 'Pass --yes to accept what it detects.');
  const repository = await findRepository(cwd);
  const { project, checkout } = await lookAtProject(session, repository);
  const file = (name: string, apply: Edit['apply']): Edit => ({ ...fileAt(join(cwd, name), cwd), apply });
  const configured = configFileIn(cwd) ?? (Object.keys(given.config).length > 0 && 'The existing config');
  const config = configured ? undefined : starterConfig(await detect(session, project, repository));
  if (configured) reporter.info(`${configured} is kept as it is`);
  const wanted = [
    ...(config ? [file('.versionrc.json', () => config)] : []),
    ...(isFile(join(cwd, 'package.json'))
      ? [file('package.json', (text = '') => inFile('package.json', text, () => withReleaseScript(text)))]
      : []),
  ];
  const edits = await tryOut((await readFiles(project, checkout, wanted)).texts, wanted);
  const steps = edits.map(({ name, before }) =>
    before === undefined ? `create ${name}` : `add a release script to ${name}`,
  );
  if (steps.length === 0) return reporter.info('There is nothing to set up');
  if (asks && !dryRun) {
    const answer = await choose(`Go on to ${steps.join(' and ')}?`, [
      ['yes', 'Yes'],
      ['no', 'No'],
    ]);
    if (answer === 'no') throw cancelled();
  }
  if (!dryRun)
    await exclusively(repository, reporter, () =>
      Transaction.run(repository, cwd, 'the set-up', (transaction) => transaction.write(edits)),
    );
  for (const step of steps) reporter.step(step);
  reporter.info('Commit that, then see the next release with `tagwright --dry-run`');
}

/** The options that this project needs, where the defaults would be wrong for it. */
async function detect(
  session: Session,
  { packages: [pkg] }: Project,
  repository: Repository | undefined,
): Promise<Options> {
  const { reporter } = session;
  const tags = repository ? (await readRefs(repository)).tags : [];
  const hasTags = (prefix: string): boolean =>
    pkg !== undefined && releaseTags(tags, { prefix, suffix: '' }, pkg.versions).length > 0;
  const members = await ownVersionedMembers(session, openCheckout(repository));
  const tagPrefix = ['v', '', `${pkg?.name}@`, `${pkg?.name}-v`, `${pkg?.name}-`].find(hasTags);
  const hasPlaceholder = /^0\.0\.0(?:-\D+)?$/.test(pkg?.source?.version ?? '') && tagPrefix !== undefined;
  const prefixed = {
    ...(tagPrefix === undefined || tagPrefix === 'v' ? {} : { tagPrefix }),
    ...(hasPlaceholder && members.length === 0 && { skip: { files: true } }),
  };
  if (members.length === 0) {
    reporter.info(
      pkg?.source
        ? `Found version ${pkg.source.version} in ${pkg.source.entry.filename}`
        : 'Found no version file, so tags will give the version',
    );
    return prefixed;
  }
  reporter.info(`Found a workspace of ${counted(members.length, 'package')}`);
  const link = ['@', '-v'].find((each) => members.some(({ name }) => hasTags(name + each)));
  if (link === undefined && tagPrefix !== undefined) return { workspaces: { mode: 'fixed' }, ...prefixed };
  return { workspaces: true, ...(link === '-v' && { tagFormat: '{{name}}-v{{version}}' }) };
}

/** None where there is no workspace, or where its crates all share the root's version and so are one package. */
async function ownVersionedMembers(config: Config, checkout: Checkout): Promise<Package[]> {
  try {
    const { packages } = await readProject(
      { ...config, given: { ...config.given, call: { workspaces: true } } },
      checkout,
    );
    return packages.some(({ path, source }) => path !== '.' && !source?.entry.key) ? packages : [];
  } catch (error) {
    if (systemCode(error) === 'INVALID_WORKSPACE') return [];
    throw error;
  }
}
