import type { Facts } from '../../core/facts/facts.js';
import { historyOf } from '../../core/facts/history.js';
import { aboutPackage } from '../../core/facts/project.js';
import { inTurn, shellWord } from '../../core/text/shell.js';
import { attempt, uniqueBy } from '../../core/text/values.js';
import { someOf } from '../../core/text/words.js';
import { LEVELS } from '../../core/versioning/scheme.js';
import { findTag, tagName } from '../../core/versioning/tags.js';
import { decisionFor, type Decision } from '../versions/decide.js';
import { checkRange } from './branch.js';
import { packageFlag, refusal, type Refusal } from './refusals.js';

/** One refusal for all versions that have a tag already, so that its hint gets the whole run through. */
export function* checkTaken(facts: Facts, releases: readonly Decision[]): Generator<Refusal> {
  const { git, history } = facts;
  const taken = releases.flatMap((release) => {
    const { pkg, version } = release;
    const mayExist = pkg.settings.tagForce || pkg.settings.skip.tag;
    const tag = mayExist ? undefined : findTag(git.tags, tagName(pkg.tagFormat, version));
    return tag ? [{ ...release, tag }] : [];
  });
  const [first, second] = taken;
  if (!first) return;
  const elsewhere = taken.filter(
    ({ pkg, version, previousVersion, isExact, tag }) =>
      version !== previousVersion &&
      !isExact &&
      !historyOf(history, pkg).records.containedTags.some(({ name }) => name === tag.name),
  );
  const names = someOf(taken.map(({ tag }) => tag.name));
  const where = elsewhere.length === taken.length ? ", on a commit that this branch doesn't have" : '';
  const message = second
    ? `The tags ${names} already exist${where}.`
    : aboutPackage(first.pkg, `The tag ${names} already exists${where}.`);
  const merges = uniqueBy(elsewhere, ({ tag }) => tag.commit).map(
    ({ tag }) => `git merge ${shellWord(tag.name)}`,
  );
  const other = elsewhere.length ? flagsForFreeLevel(facts, taken) : undefined;
  const hint = merges.length
    ? `If this checkout is behind, pull. Otherwise run ${inTurn(merges)} and keep the higher version in any conflict, or pass ${other ?? '--release-as with a free version'}.`
    : 'Choose another version with --release-as.';
  yield refusal('curable', 'TAG_EXISTS', message, hint);
}

/** The flags that ask for the lowest level at which each of these packages gets a free version. */
function flagsForFreeLevel({ project, git, history }: Facts, taken: readonly Decision[]): string | undefined {
  const isFree = ({ pkg, version }: Decision, target: string): boolean => {
    const other = attempt(() => decisionFor(historyOf(history, pkg), { target, reason: '' }));
    return (
      other !== undefined &&
      pkg.versions.compare(other.version, version) > 0 &&
      !findTag(git.tags, tagName(pkg.tagFormat, other.version)) &&
      [...checkRange(project, other)].length === 0
    );
  };
  const level = LEVELS.findLast((each) => taken.every((release) => isFree(release, each)));
  const members = taken.flatMap(({ pkg }) => (pkg.isMember ? [packageFlag(pkg)] : []));
  return level && `\`${[...members, `--release-as ${level}`].join(' ')}\``;
}
