import type { Planner } from '../apply/planner.js';
import { explain, showAsRead } from '../apply/report/explain.js';
import { breakingChanges, recap, showBreaking } from '../apply/report/recap.js';
import { branchOf } from '../config/branches.js';
import { messageOf } from '../core/errors.js';
import type { Facts } from '../core/facts/facts.js';
import { historyOf } from '../core/facts/history.js';
import { targetNames, type Package } from '../core/facts/project.js';
import { attempt, uniqueBy } from '../core/text/values.js';
import { counted, someOf, withoutPassword } from '../core/text/words.js';
import { coreOf } from '../core/versioning/next.js';
import { LEVELS } from '../core/versioning/scheme.js';
import { versionsFor } from '../core/versioning/schemes.js';
import { tagName } from '../core/versioning/tags.js';
import { warning } from '../core/warnings.js';
import { checkRange } from '../plan/checks/branch.js';
import { refuse } from '../plan/checks/refusals.js';
import { checkRelease } from '../plan/checks/release.js';
import { checkTaken } from '../plan/checks/taken.js';
import type { Plan, PlannedRelease } from '../plan/plan.js';
import { joinedNotes } from '../plan/scopes.js';
import { currentAsFirst, decisionFor } from '../plan/versions/decide.js';
import { targetTitles } from '../read/remote/connection.js';
import { ask, cancelled, choose } from '../system/terminal/prompts.js';
import type { Reporter } from '../system/terminal/reporter.js';

const CHANNELS = ['alpha', 'beta', 'rc'];
/** The question and its answers fill this many rows. */
const QUESTION_ROWS = 8;

/** Shows the plan until it is accepted. Cancelling throws, and comes before any hook or write. */
export async function review(
  planner: Planner,
  reporter: Reporter,
  verb: 'Release' | 'Propose' = 'Release',
): Promise<void> {
  // A person may pick a version that is free, as a hook may.
  refuse(planner.plan.refusals, ['curable']);
  const recommended = new Map(planner.plan.releases.map(({ pkg, version }) => [pkg.path, version]));
  const answers = Object.entries({
    accept: `Yes, ${verb.toLowerCase()}`,
    pick: 'Pick another version',
    cancel: 'Cancel',
  });
  const outlook = verb === 'Propose' ? 'It will be proposed in a pull request' : await destination(planner);
  // The notes come first, so that the versions stay on the screen, and only once.
  let notesAt = reporter.row;
  if (planner.plan.releases.length) showAsRead(reporter, joinedNotes(planner.plan.releases));
  while (planner.plan.releases.length > 0) {
    const { plan, facts } = planner;
    const { releases } = plan;
    const versionsAt = reporter.row;
    show(reporter, facts, plan, outlook);
    recap(reporter, facts, releases, { notesAt, versionsAt, rowsBelow: QUESTION_ROWS });
    const what = releases.length > 1 ? `these ${releases.length} packages` : releases[0]?.tag;
    const answer = await choose(`${verb} ${what}?`, answers, plan.refusals.length ? 'pick' : 'accept');
    if (answer === 'accept') break;
    if (answer === 'cancel') throw cancelled();
    const release = await pickRelease(facts, releases);
    const { pkg, version } = release;
    // The questions push the notes off the screen.
    notesAt = -Infinity;
    showBreaking(reporter, breakingChanges(facts, [release]));
    const target = await pickVersion(facts, pkg, recommended.get(pkg.path) ?? version);
    planner.choices.requests.set(pkg.path, { target, reason: 'your choice' });
    await planner.replan();
  }
}

function show(reporter: Reporter, { project }: Facts, plan: Plan, outlook: string): void {
  const { edits, refusals, warnings } = plan;
  explain(reporter, plan, project.workspace, false);
  const names = [...edits.bump, ...edits.changelog].map(({ name }) => name);
  reporter.info(`Files: ${someOf(names, 4) || 'none'}`);
  reporter.info(outlook);
  reporter.warn(...warnings, ...refusals.map(({ error }) => warning('WOULD_BE_REFUSED', error.message)));
}

/** Says where the release will go. */
async function destination({ repository, facts: { project, git }, plan }: Planner): Promise<string> {
  const { push, publish } = project.settings;
  if (!push && !publish) return 'It stays local until you push it';
  const targets = new Set(publish ? plan.releases.flatMap(({ pkg }) => targetNames(pkg.settings)) : []);
  const titles = [...targets].map(await targetTitles({ repository, project, git }));
  const further = titles.length ? `, and published to ${titles.join(', ')}` : '';
  return `It will be pushed from ${branchOf(git.ref, git.ci)} to ${withoutPassword(git.pushRemote ?? '')}${further}`;
}

async function pickRelease(facts: Facts, releases: readonly PlannedRelease[]): Promise<PlannedRelease> {
  const labels = releases.map((release, index) => {
    const { length } = breakingChanges(facts, [release]);
    const remark = length ? ` (${counted(length, 'breaking change')})` : '';
    return [String(index), `${release.pkg.name} ${release.version}${remark}`] as const;
  });
  const index = releases.length > 1 ? Number(await choose('For which package?', labels)) : 0;
  return releases[index] as PlannedRelease;
}

async function pickVersion(facts: Facts, pkg: Package, recommended: string): Promise<string> {
  const { project, git } = facts;
  const own = historyOf(facts.history, pkg);
  const { current } = own;
  const { versions, settings } = pkg;
  const versionFor = (target: string, prerelease = settings.prerelease): string => {
    const inChannel = { ...pkg, versions: versionsFor({ ...settings, prerelease }, project.now) };
    return decisionFor({ ...own, pkg: inChannel }, { target, reason: '' }).version;
  };
  const channels = versions.isSemver && settings.prerelease === undefined ? CHANNELS : [];
  const level = LEVELS.toReversed().find((each) => versionFor(each) === recommended) ?? 'patch';
  // From a prerelease, several levels lead to the version that it is a prerelease of.
  const nameOf = (each: string): string => (versionFor(each) === coreOf(versions, current) ? 'stable' : each);
  const prereleases = channels.flatMap((channel) => attempt(() => versionFor(level, channel)) ?? []);
  const first = currentAsFirst(own).target;
  const offers = [
    ...(own.isNew ? [{ target: first, version: first, about: 'first release' }] : []),
    ...LEVELS.toReversed().map((each) => ({ target: each, version: versionFor(each), about: nameOf(each) })),
    { target: recommended, version: recommended, about: '' },
    ...prereleases.map((version) => ({ target: version, version, about: 'prerelease' })),
  ];
  const listed = uniqueBy(offers, ({ version }) => version).filter(
    ({ version, about }) => about !== 'prerelease' || versions.compare(version, current) > 0,
  );
  const labels = listed.map(({ target, version, about }): [string, string] => {
    const remarks = [about, version === recommended && 'recommended'].filter(Boolean);
    return [target, `${version} (${remarks.join(', ')})`];
  });
  const initial = listed.find(({ version }) => version === recommended)?.target;
  const picked = await choose<string>('Which version?', [...labels, ['other', 'Type one in']], initial);
  if (picked !== 'other') return picked;
  return ask('Version', (answer) => {
    if (!versions.clean(answer)) return `Expected ${versions.shape}`;
    try {
      const decision = decisionFor(own, { target: answer, reason: answer });
      const release = { ...decision, tag: tagName(pkg.tagFormat, decision.version), aliases: [] };
      const [refusal] = [
        ...checkRelease(release, own, git.tags),
        ...checkTaken(facts, [release]),
        ...checkRange(project, release),
      ];
      return refusal?.error.message;
    } catch (error) {
      return messageOf(error);
    }
  });
}
