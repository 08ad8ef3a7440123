import { join } from 'node:path';
import { isHighestStable } from '../../core/facts/releases.js';
import type { Facts, GitState } from '../../core/facts/facts.js';
import { historyOf } from '../../core/facts/history.js';
import { membersOf, targetNames } from '../../core/facts/project.js';
import { branchName } from '../../system/git/head.js';
import { taggedReleases, type Plan } from '../../plan/plan.js';
import { shellWord, withoutPassword } from '../../core/text/words.js';

/** The commands that are left for the user once the release is made on `ref`. */
export function publishHint(facts: Facts, plan: Plan, ref = facts.git.ref): string[] {
  const { project, history, publishClients } = facts;
  const { push, publish, skip, npmPublishHint } = project.settings;
  if (skip.tag || publish) return [];
  const hasTargets = plan.releases.some(({ pkg }) => targetNames(pkg.settings).length > 0);
  if (hasTargets && !npmPublishHint) return ['tagwright publish'];
  const publishing = [...publishClients].flatMap(([rules, client]) => {
    const packages = plan.releases.flatMap(({ pkg, version }) =>
      membersOf(project.workspace, pkg)
        .filter(
          (each) =>
            !each.private &&
            !each.settings.skip.files &&
            each.files.some(({ namedPath }) => namedPath === join(each.settings.cwd, rules.manifest)),
        )
        .map(({ manifestName: name, path }) => ({
          member: path === '.' ? undefined : { name, path },
          version,
          isHighest: isHighestStable(pkg, version, historyOf(history, pkg).tags),
        })),
    );
    return rules.commands(client, packages, npmPublishHint);
  });
  return push ? publishing : [pushCommand({ ...facts.git, ref }, plan), ...publishing];
}

/** From a detached HEAD, only a CI knows the branch. Otherwise the tags go alone, and take their commit along. */
function pushCommand({ ref, ci, tags, pushesTo, pushRemote = 'origin' }: GitState, plan: Plan): string {
  const releases = taggedReleases(plan);
  const aliases = releases.flatMap((release) => release.aliases.map((name) => `+refs/tags/${name}`));
  const tagNames = [
    ...tags.map(({ name }) => name),
    ...releases.flatMap(({ tag, aliases }) => [tag, ...aliases]),
  ];
  const source = tagNames.includes(branchName(ref)) ? ref : branchName(ref);
  const target = pushesTo ?? (ref === 'HEAD' ? ci?.branch && `refs/heads/${ci.branch}` : undefined);
  const branch = target ? `${source}:${target}` : ref !== 'HEAD' && source;
  const refspecs = [...(branch ? [branch] : releases.map(({ tag }) => `refs/tags/${tag}`)), ...aliases];
  return `git push --follow-tags ${[withoutPassword(pushRemote), ...refspecs].map(shellWord).join(' ')}`;
}
