import { mergeOptions } from '../../../config/resolve.js';
import type { Options } from '../../../config/types.js';
import { namesOfPackage } from '../../../core/facts/project.js';
import { allTagsOf } from '../../../core/facts/releases.js';
import { groupBy, isRecord } from '../../../core/text/values.js';
import type { ProjectReader } from '../project-reader.js';
import { REPLAYED_RELEASES } from '../replay/past-releases.js';
import type { Trial } from '../replay/replay.js';
import { amended, withKind, type Amendment } from './amendment.js';

type WorkspaceRules = Exclude<Options['workspaces'], boolean | undefined>;

const YEAR = 365 * 24 * 60 * 60;

/** A package that has only had prereleases, and that the others' releases would have made stable, stays in its channel. */
export async function stayingPrereleases(trial: Trial, reader: ProjectReader): Promise<Amendment[]> {
  const { options, outcomes, project } = trial;
  const extra = new Set(withKind(outcomes, 'extraTag').map(({ folder }) => folder));
  const tags = await reader.checkout.tags();
  const learned = project.packages.flatMap((pkg) => {
    if (!extra.has(pkg.path)) return [];
    const channels = allTagsOf(pkg, tags).map(({ version }) => pkg.versions.channel(version));
    return channels[0] && !channels.includes(undefined) ? [[pkg, { prerelease: channels[0] }] as const] : [];
  });
  return amended(options, learned);
}

/**
 * A package that each of the last releases passed over has ended if its last tag is a year old. It is only resting if its file
 * has that version, and a package manager or the old tool still lists it.
 */
export async function withoutEnded(trial: Trial, reader: ProjectReader): Promise<Amendment[]> {
  const { options, outcomes, project } = trial;
  const extra = groupBy(withKind(outcomes, 'extraTag'), ({ folder }) => folder);
  const unreleased = project.packages.filter(({ path }) => extra.get(path)?.length === REPLAYED_RELEASES);
  if (unreleased.length === 0) return [];
  const times = new Map((await reader.checkout.tagsByDate()).map(({ name, time }) => [name, time]));
  const tags = await reader.checkout.tags();
  const members = (await reader.members({})).map(({ path }) => path);
  const listed = new Set(['.', ...members, ...Object.keys(reader.oldTools[0]?.packages ?? {})]);
  const ended = unreleased.filter((pkg) => {
    const [last] = allTagsOf(pkg, tags);
    const age = (outcomes[0]?.release.tags[0]?.time ?? 0) - (times.get(last?.name ?? '') ?? Infinity);
    return age > YEAR && !(listed.has(pkg.path) && last?.version === pkg.source?.version);
  });
  const packages = Object.fromEntries(ended.map(({ path }) => [path, false as const]));
  return ended.length ? [{ options: mergeOptions(options, { packages }) }] : [];
}

/**
 * Packages that were always released together, at one version. That may be chance, so a group must also fit better if they have
 * had only two releases, or if the old tool's config doesn't have it.
 */
export async function inLockstep(trial: Trial, reader: ProjectReader): Promise<Amendment[]> {
  const { options, project } = trial;
  const { workspace } = project;
  if (workspace?.mode !== 'independent') return [];
  const tags = await reader.checkout.tags();
  const histories = project.packages.map((pkg) => ({
    pkg,
    releases: allTagsOf(pkg, tags).map(({ version, commit }) => `${version} ${commit}`),
  }));
  const together = groupBy(
    histories.filter(({ releases }) => releases.length > 1),
    ({ releases }) => releases.slice(0, 2).join(),
  );
  const found = [...together.values()].flatMap((group) => {
    const [longest = []] = group.map(({ releases }) => releases).sort((a, b) => b.length - a.length);
    const always = group.filter(({ releases }) => releases.every((each, at) => each === longest[at]));
    const packages = always.map(({ pkg }) => pkg);
    const isKnown =
      new Set(packages.map((pkg) => pkg.source?.path ?? pkg)).size < 2 ||
      workspace.groups.some((known) => packages.every((pkg) => known.includes(pkg)));
    const isSure =
      !reader.oldTools[0]?.mode && always.filter(({ releases }) => releases.length > 2).length > 1;
    return isKnown ? [] : [{ packages, isSure }];
  });
  const withGroups = (groups: typeof found): Options => {
    const names = groups.map(({ packages }) => packages.flatMap((pkg) => namesOfPackage(pkg).slice(0, 1)));
    return withRules(options, { groups: [...(rulesOf(options).groups ?? []), ...names] });
  };
  const sure = found.filter(({ isSure }) => isSure);
  return [
    ...(sure.length ? [{ options: withGroups(sure), winsTies: true }] : []),
    ...(found.length > sure.length ? [{ options: withGroups(found) }] : []),
  ];
}

/** Packages that would be released besides may have been taken along by a group or a dependency. */
export function lessTakenAlong({ options, outcomes, project }: Trial): Amendment[] {
  if (!withKind(outcomes, 'extraTag').some(({ isTakenAlong }) => isTakenAlong)) return [];
  const { groups, ...rules } = rulesOf(options);
  const hasDependents = project.workspace?.dependencies.some(({ dev, from }) => from && !dev);
  const policies = hasDependents ? (['out-of-range', 'never'] as const) : [];
  return [
    ...(groups ? [{ options: { ...options, workspaces: rules } }] : []),
    ...policies.map((dependents) => ({ options: withRules(options, { dependents }) })),
  ];
}

function rulesOf({ workspaces }: Options): WorkspaceRules {
  return isRecord(workspaces) ? workspaces : {};
}

function withRules(options: Options, rules: WorkspaceRules): Options {
  return { ...options, workspaces: { ...rulesOf(options), ...rules } };
}
