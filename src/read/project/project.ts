import { resolve } from 'node:path';
import type { Config } from '../../config/types.js';
import type { Project } from '../../core/facts/project.js';
import { fileAt, foldersToGitRoot } from '../../system/files/paths.js';
import { unlessHidden, type Checkout } from '../checkout.js';
import { CONFIG_NAMES } from '../config/files.js';
import { readPackage } from './package.js';

/** The packages, by the settings and the version files. It works without git. */
export function readProject(config: Config, checkout: Checkout): Promise<Project> {
  const { settings, given, now, branch } = config;
  const notesFile = settings.notesFile
    ? fileAt(resolve(settings.cwd, settings.notesFile), settings.cwd)
    : undefined;
  return unlessHidden(checkout, settings.cwd, async () => {
    // A sparse checkout may hide the config, and with it all that it would have named.
    if (given.call.config !== false)
      for (const folder of foldersToGitRoot(settings.cwd)) checkout.cache.find(folder, CONFIG_NAMES);
    const found = wantsWorkspace(config)
      ? await (await import('./workspace.js')).readWorkspace(config, checkout)
      : { packages: [await readPackage(config, checkout)], warnings: [] };
    return { settings, given, now, branch, notesFile, ...found };
  });
}

/** Flags that pick one package by hand outweigh a config that turns workspaces on. */
function wantsWorkspace({ settings, given: { call } }: Config): boolean {
  const byHand = (call.path ?? call.lernaPackage) !== undefined;
  const configured = settings.workspaces ?? settings.packages ?? settings.package;
  return Boolean(call.workspaces ?? call.package ?? call.packages ?? (!byHand && configured));
}
