import { refuse } from '../plan/checks/refusals.js';
import { checkIdentity } from '../plan/checks/repository.js';
import type { MergedTag } from '../plan/publish/merged.js';
import type { PushPlan } from '../plan/publish/push.js';
import { aliasNames } from '../plan/versions/aliases.js';
import { GitWriter } from '../system/git/write.js';
import type { RemoteContext } from './task.js';

/** Makes the tags that the remote lacks. One that it has is left to `git fetch`, which would refuse to replace a twin. */
export async function tagMerged(
  { project, repository, git, reporter }: RemoteContext,
  merged: readonly MergedTag[],
  { releases, aliases }: PushPlan,
): Promise<void> {
  const writer = new GitWriter(repository);
  const sign = project.settings.sign || git.signs.tags;
  for (const { pkg, name, version, commit, message } of merged) {
    if (!releases.some(({ tag }) => tag.name === name)) continue;
    refuse([...checkIdentity(git)]);
    reporter.step(`tagging release ${name} on ${commit.slice(0, 7)}`);
    for (const alias of aliases)
      if (alias.commit === commit && aliasNames(pkg, version).includes(alias.name))
        await writer.tag({ name: alias.name, commit, sign: false, force: true });
    await writer.tag({ name, commit, sign, force: false, message });
  }
}
