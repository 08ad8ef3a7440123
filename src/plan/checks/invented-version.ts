import type { VersionBelow } from '../../core/facts/facts.js';
import { shellWord } from '../../core/text/shell.js';
import { someOf } from '../../core/text/words.js';
import type { Decision } from '../versions/decide.js';
import { refusal, type Refusal } from './refusals.js';

/** Refuses an assumed version where a member or a manifest further down has a real one. */
export function* checkInventedVersion(
  { pkg, previousVersion, isExact }: Pick<Decision, 'pkg' | 'previousVersion' | 'isExact'>,
  found: readonly VersionBelow[],
): Generator<Refusal> {
  const { settings } = pkg;
  const [first] = found;
  if (!first || isExact || settings.unreleased) return;
  const named = found.map(({ folder, file, tag }) =>
    tag ? `${folder} is tagged ${tag.name}` : `${file?.entry.filename} has ${file?.version}`,
  );
  const hasMembers = !settings.path && found.some(({ isMember }) => isMember);
  const way = hasMembers ? 'Pass --workspaces to release the members' : hintFor(first);
  const hint = `${way}. To give this folder a version of its own, pass --release-as ${previousVersion}.`;
  yield refusal('curable', 'VERSION_NOT_FOUND', `This folder has no version, but ${someOf(named)}.`, hint);
}

function hintFor({ folder, file, tag }: VersionBelow): string {
  return file && !tag && !file.entry.key && !file.entry.type
    ? `Pass --package-files ${shellWord(file.entry.filename)} to go on from that version, and keep that as \`packageFiles\` in the config`
    : `Put \`"packages": { ${JSON.stringify(folder)}: {} }\` in the config to release that folder`;
}
