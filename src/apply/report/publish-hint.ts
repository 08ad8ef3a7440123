import { join } from 'node:path';
import type { Facts, GitState } from '../../core/facts/facts.js';
import { historyOf } from '../../core/facts/history.js';
import { membersOf, targetNames, type Package } from '../../core/facts/project.js';
import { isHighestStable } from '../../core/facts/releases.js';
import { shellWord } from '../../core/text/shell.js';
import { withoutPassword } from '../../core/text/words.js';
import { PACKAGE_JSON } from '../../ecosystems/npm/files.js';
import { publishCommands } from '../../ecosystems/npm/publish-hint.js';
import { taggedReleases, type Plan } from '../../plan/plan.js';
import { branchName } from '../../system/git/head.js';

/** The commands that are left for the user once the release is made on `ref`. */
export function publishHint(facts: Facts, plan: Plan, ref = facts.git.ref): string[] {
  const { project, history, npmClient } = facts;
  const { push, publish, skip, npmPublishHint } = project.settings;
  if (skip.tag || publish) return [];
  const hasTargets = plan.releases.some(({ pkg }) => targetNames(pkg.settings).length > 0);
  if (hasTargets && !npmPublishHint) return ['tagwright publish'];
  const packages = plan.releases.flatMap(({ pkg, version }) =>
    membersOf(project.workspace, pkg)
      .filter(isForNpm)
      .map(({ manifestName: name, path }) => ({
        member: path === '.' ? undefined : { name, path },
        version,
        isHighest: isHighestStable(pkg, version, historyOf(history, pkg).tags),
      })),
  );
  const publishing = publishCommands(npmClient, packages, npmPublishHint);
  return push ? publishing : [pushCommand({ ...facts.git, ref }, plan), ...publishing];
}

function isForNpm({ private: isPrivate, settings, files }: Package): boolean {
  const hasManifest = files.some(({ namedPath }) => namedPath === join(settings.cwd, PACKAGE_JSON));
  return hasManifest && !isPrivate && !settings.skip.files;
}

/** From a detached HEAD, only a CI knows the branch. Otherwise the tags go alone, and take their commit along. */
function pushCommand({ ref, ci, tags, pushesTo, pushRemote = 'origin' }: GitState, plan: Plan): string {
  const releases = taggedReleases(plan);
  const aliases = releases.flatMap((release) => release.aliases);
  const tagNames = [...tags.map(({ name }) => name), ...releases.map(({ tag }) => tag), ...aliases];
  const source = tagNames.includes(branchName(ref)) ? ref : branchName(ref);
  const target = pushesTo ?? (ref === 'HEAD' ? ci?.branch && `refs/heads/${ci.branch}` : undefined);
  const branch = target ? `${source}:${target}` : ref !== 'HEAD' && source;
  const commits = branch ? [branch] : releases.map(({ tag }) => `refs/tags/${tag}`);
  const refspecs = [...commits, ...aliases.map((name) => `+refs/tags/${name}`)];
  return `git push --follow-tags ${[withoutPassword(pushRemote), ...refspecs].map(shellWord).join(' ')}`;
}
