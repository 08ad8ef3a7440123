import { join } from 'node:path';
import { configFileIn } from '../../config/load.js';
import type { Options } from '../../config/types.js';
import { systemCode } from '../../errors.js';
import { realPath } from '../../files/paths.js';
import { isFile } from '../../files/read.js';
import { readRefs } from '../../git/refs.js';
import { findRepository } from '../../git/repository.js';
import { tryOut } from '../../plan/edits.js';
import type { Package } from '../../project/package.js';
import type { Project } from '../../project/project.js';
import { openSession, type Session } from '../../project/session.js';
import { starterConfig, withReleaseScript } from '../../project/starter.js';
import { readProject } from '../../release/queries.js';
import { cancelled, choose, requireTerminal } from '../../terminal/prompts.js';
import { counted } from '../../text/words.js';
import { exclusively } from '../../transaction/recovery.js';
import { Transaction } from '../../transaction/transaction.js';
import type { Edit } from '../../updaters/edit.js';
import { inFile } from '../../updaters/updater.js';
import { releaseTags } from '../../versioning/tags.js';
import type { Invocation } from '../command.js';

export async function run({ options, own }: Invocation): Promise<void> {
  const session = await openSession(options);
  const { settings, reporter, given } = session;
  const { cwd, dryRun } = settings;
  if (!own.yes && !dryRun) requireTerminal('init', 'Pass --yes to accept what it detects.');
  const project = await readProject(session);
  const file = (name: string, apply: Edit['apply']): Edit => ({
    path: realPath(join(cwd, name)),
    name,
    apply,
  });
  const configured = configFileIn(cwd) ?? (Object.keys(given.config).length > 0 && 'The existing config');
  const config = configured ? undefined : starterConfig(await detect(project));
  if (configured) reporter.info(`${configured} is kept as it is`);
  const edits = await tryOut(project.snapshot, [
    ...(config ? [file('.versionrc.json', () => config)] : []),
    ...(isFile(join(cwd, 'package.json'))
      ? [file('package.json', (text = '') => inFile('package.json', text, () => withReleaseScript(text)))]
      : []),
  ]);
  const steps = edits.map(({ name, before }) =>
    before === undefined ? `create ${name}` : `add a release script to ${name}`,
  );
  if (steps.length === 0) return reporter.info('There is nothing to set up');
  if (!own.yes && !dryRun) {
    const answer = await choose(`Go on to ${steps.join(' and ')}?`, [
      ['yes', 'Yes'],
      ['no', 'No'],
    ]);
    if (answer === 'no') throw cancelled();
  }
  const repository = await findRepository(cwd);
  if (!dryRun)
    await exclusively(repository, reporter, () =>
      Transaction.run(repository, cwd, 'the set-up', (transaction) => transaction.write(edits)),
    );
  for (const step of steps) reporter.step(step);
  reporter.info('Commit that, then see the next release with `tagwright --dry-run`');
}

/** The options that this project needs, where the defaults would be wrong for it. */
async function detect({ session, packages: [pkg] }: Project): Promise<Options> {
  const { settings, reporter } = session;
  const { cwd } = settings;
  const repository = await findRepository(cwd);
  const tags = repository ? (await readRefs(repository)).tags : [];
  const hasTags = (prefix: string): boolean =>
    pkg !== undefined && releaseTags(tags, { prefix, suffix: '' }, pkg.versions).length > 0;
  const members = await ownVersionedMembers(session);
  const tagPrefix = ['v', '', `${pkg?.name}@`, `${pkg?.name}-v`, `${pkg?.name}-`].find(hasTags);
  const prefixed = tagPrefix === undefined || tagPrefix === 'v' ? {} : { tagPrefix };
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
async function ownVersionedMembers(session: Session): Promise<Package[]> {
  try {
    const { packages } = await readProject({
      ...session,
      given: { ...session.given, call: { workspaces: true } },
    });
    return packages.some(({ path, source }) => path !== '.' && !source?.entry.key) ? packages : [];
  } catch (error) {
    if (systemCode(error) === 'INVALID_WORKSPACE') return [];
    throw error;
  }
}
