import { counted, someOf } from '../../../core/text/words.js';
import { shallowEdge } from '../../../system/git/refs.js';
import type { Repository } from '../../../system/git/repository.js';
import { describeDifferences } from './differences.js';
import { REPLAYED_RELEASES, type PastRelease } from './past-releases.js';
import type { Past, Trial } from './replay.js';

/** How one past release comes out under the new config. */
export interface Replayed {
  /** The first, where the release had several. */
  tag: string;
  same: boolean;
  differences: string[];
}

export function replayedOf({ outcomes }: Trial): Replayed[] {
  return outcomes.map(({ release, differences }) => ({
    tag: labelOf(release),
    same: differences.length === 0,
    differences: describeDifferences(differences),
  }));
}

/** How the last releases come out, and why `init` had less to go on, if it had. */
export async function describeReplay(
  trial: Trial,
  { releases, scratch }: Past,
  repository: Repository | undefined,
): Promise<string[]> {
  const replayed = replayedOf(trial);
  const others = replayed.filter(({ same }) => !same);
  const same = replayed.length - others.length;
  const count =
    replayed.length === 1
      ? `Your last release comes out ${same ? 'the same' : 'differently'}`
      : `${same} of your last ${counted(replayed.length, 'release')} ${same === 1 ? 'comes' : 'come'} out the same`;
  const reasons = others.map(({ tag, differences }) => `\n  ${tag}: ${differences.join('; ')}`);
  const findings = replayed.length ? [count + reasons.join('')] : [];
  const untried = releases.filter((release) => !trial.outcomes.some((each) => each.release === release));
  const isShallow = repository !== undefined && (await shallowEdge(repository)).size > 0;
  if (isShallow && replayed.length < REPLAYED_RELEASES)
    findings.push(
      'This clone is shallow, so there was less to go on. For a surer config, run `git fetch --unshallow --tags` first',
    );
  else if (releases.length && !scratch)
    findings.push(
      'There was less to go on: replaying your releases takes a temporary folder, and none could be written',
    );
  else if (untried.length)
    findings.push(
      `There was less to go on: ${someOf(untried.map(labelOf))} couldn't be replayed, since objects or files of that time are missing`,
    );
  else if (scratch?.lacksFiles)
    findings.push('There was less to go on: this clone lacks some files of those releases');
  else if (releases.length === 0) findings.push('There is no tagged release to try the config on');
  return findings;
}

function labelOf({ tags }: PastRelease): string {
  return tags.map(({ name }) => name).sort()[0] ?? '';
}
