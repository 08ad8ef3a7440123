import { basename } from 'node:path';
import type { Facts } from '../facts/facts.js';
import { membersOf } from '../facts/project.js';
import { branchName } from '../git/refs.js';
import type { Plan } from '../plan/plan.js';

/** The commands that are left for the user once the release is made on `ref`. */
export function publishHint(
  { project, git, publishClients }: Facts,
  { releases }: Plan,
  ref = git.ref,
): string[] {
  const { settings, workspace } = project;
  const { push, skip, npmPublishHint, prerelease } = settings;
  if (skip.tag) return [];
  const aliases = releases.flatMap((release) => release.aliases.map((name) => ` +refs/tags/${name}`));
  const pushing = `git push --follow-tags ${git.pushRemote ?? 'origin'} ${branchName(ref)}${aliases.join('')}`;
  const publishing = [...publishClients].flatMap(([rules, client]) => {
    const names = releases
      .filter(
        ({ pkg, bumps }) =>
          !pkg.private && bumps.some(({ file }) => basename(file.namedPath) === rules.manifest),
      )
      .flatMap(({ pkg }) =>
        membersOf(workspace, pkg).flatMap((member) => (member.private ? [] : [member.name])),
      );
    const distTag = prerelease === undefined ? '' : ` --tag ${prerelease || 'prerelease'}`;
    return names.length ? [(npmPublishHint ?? rules.command(client, workspace && names)) + distTag] : [];
  });
  return push ? publishing : [pushing, ...publishing];
}
