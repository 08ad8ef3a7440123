import { basename } from 'node:path';
import type { Facts } from '../facts/facts.js';
import { membersOf } from '../facts/project.js';
import { branchName } from '../git/refs.js';
import type { Plan } from '../plan/plan.js';
import { shellWord } from '../text/words.js';

/** The commands that are left for the user once the release is made on `ref`. */
export function publishHint(
  { project, git, publishClients }: Facts,
  { releases }: Plan,
  ref = git.ref,
): string[] {
  const { settings, workspace } = project;
  const { push, skip, npmPublishHint } = settings;
  if (skip.tag || settings.publish) return [];
  const hasTargets = releases.some(({ pkg }) => Object.values(pkg.settings.targets ?? {}).some(Boolean));
  if (hasTargets && !npmPublishHint) return ['tagwright publish'];
  const aliases = releases.flatMap((release) =>
    release.aliases.map((name) => ` ${shellWord(`+refs/tags/${name}`)}`),
  );
  const pushing = `git push --follow-tags ${shellWord(git.pushRemote ?? 'origin')} ${shellWord(branchName(ref))}${aliases.join('')}`;
  const publishing = [...publishClients].flatMap(([rules, client]) => {
    const names = releases
      .filter(
        ({ pkg, bumps }) =>
          !pkg.private && bumps.some(({ file }) => basename(file.namedPath) === rules.manifest),
      )
      .flatMap(({ pkg }) =>
        membersOf(workspace, pkg).flatMap((member) =>
          member.private ? [] : [shellWord(member.manifestName)],
        ),
      );
    const channel = releases
      .map(({ pkg, version }) => pkg.versions.channel(version))
      .find((each) => each !== undefined);
    const distTag = channel === undefined ? '' : ` --tag ${channel || 'prerelease'}`;
    return names.length ? [(npmPublishHint ?? rules.command(client, workspace && names)) + distTag] : [];
  });
  return push ? publishing : [pushing, ...publishing];
}
