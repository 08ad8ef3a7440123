import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { branchOf, branchRuleFor } from '../../config/branches.js';
import { callLayer, mergeLayers, mergeOptions, sharedLayers, toSettings } from '../../config/resolve.js';
import type { BranchRule, Config, Options, Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { releaseTime } from '../../core/text/dates.js';
import { toArray } from '../../core/text/values.js';
import type { Warning } from '../../core/warnings.js';
import { findCi } from '../../forges/index.js';
import { realPath } from '../../system/files/paths.js';
import { currentRef } from '../../system/git/head.js';
import { findRepository } from '../../system/git/repository.js';
import { learnSpellings } from '../../system/git/spelling.js';
import { withShared } from './extends.js';
import { loadLayers } from './files.js';

/** The options of a call, over those of the project's config files. `onBranch` stands for the current branch. */
export async function readConfig(
  options: Options,
  onBranch?: string,
): Promise<Config & { warnings: Warning[] }> {
  const onDisk = realPath(resolve(typeof options.cwd === 'string' ? options.cwd : '.'));
  await learnSpellings(onDisk);
  const cwd = realPath(onDisk);
  const asked = await withShared(callLayer(options), cwd);
  const { options: call, warnings } = mergeLayers([asked]);
  // npm keeps the flag of `npm run release --dry-run` for itself, and passes only this on.
  if (process.env.npm_config_dry_run === 'true' || process.env.npm_config_dryrun === 'true')
    call.dryRun ??= true;
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new ReleaseError('USAGE', `The folder ${cwd} doesn't exist.`, { hint: 'Check `cwd`.' });
  }
  const found =
    call.config === false ? [] : await loadLayers(cwd, toArray(call.config === true ? [] : call.config));
  const own = await Promise.all(found.map((layer) => withShared(layer, cwd)));
  // Each of the project's own sources beats every shared config.
  const files = mergeLayers([...[...own, asked].flatMap((layer) => sharedLayers(layer)), ...own]);
  const branch = await readBranchRule(mergeOptions(files.options, call), cwd, onBranch);
  const config = mergeOptions(files.options, branch?.options ?? {});
  return {
    settings: toSettings([config, call], cwd),
    given: { config, call },
    branch,
    now: releaseTime(process.env.SOURCE_DATE_EPOCH),
    warnings: [...warnings, ...files.warnings],
  };
}

async function readBranchRule(
  { branches }: Options,
  cwd: string,
  name?: string,
): Promise<BranchRule | undefined> {
  if (branches && name) return branchRuleFor(branches, name);
  const repository = branches && (await findRepository(cwd));
  return repository && branchRuleFor(branches, branchOf(await currentRef(repository), findCi(process.env)));
}

/** A library call's options, checked and with the defaults, for the functions that read no config. */
export function settingsOf(options: Options): Settings {
  return toSettings([mergeLayers([callLayer(options)]).options], options.cwd ?? process.cwd());
}
