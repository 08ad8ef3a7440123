import { resolve } from 'node:path';
import type { Config } from '../config/types.js';
import type { Project } from '../facts/project.js';
import { fileAt } from '../files/paths.js';
import { listCandidates } from './candidates.js';
import type { Checkout } from './checkout.js';
import { changelogOf, readPackage } from './package.js';

/** The packages, by the settings and the version files. It works without git. */
export async function readProject(config: Config, checkout: Checkout): Promise<Project> {
  const { settings, now } = config;
  const notesFile = settings.notesFile
    ? fileAt(resolve(settings.cwd, settings.notesFile), settings.cwd)
    : undefined;
  if (wantsWorkspace(config)) {
    const { readWorkspace } = await import('./workspace.js');
    return { settings, now, notesFile, ...(await readWorkspace(config, checkout)) };
  }
  const candidates = listCandidates(settings, settings.cwd);
  await checkout.tree.load([...candidates, changelogOf(settings, settings.cwd)].map(({ path }) => path));
  const packages = [await readPackage(config, settings, candidates, checkout)];
  return { settings, now, notesFile, packages, warnings: [] };
}

/** Flags that pick one package by hand outweigh a config that turns workspaces on. */
function wantsWorkspace({ settings, given: { call } }: Config): boolean {
  const byHand = (call.path ?? call.lernaPackage) !== undefined;
  const configured = settings.workspaces ?? settings.packages ?? settings.package;
  return Boolean(call.workspaces ?? call.package ?? call.packages ?? (!byHand && configured));
}
