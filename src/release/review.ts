import { granted } from '../plan/decide.js';
import type { Plan, PlannedRelease } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { ask, cancelled, choose } from '../terminal/prompts.js';
import { LEVELS } from '../versioning/scheme.js';
import { explain, showNotes } from './explain.js';
import { giveWarnings } from './verdict.js';

/** Shows the plan until it is accepted. Cancelling throws, and comes before any hook or write. */
export async function review(planner: Planner, first: Plan): Promise<Plan> {
  const { reporter } = first.survey.project.session;
  let plan = first;
  while (plan.releases.length > 0) {
    const { releases, refusals } = plan;
    explain(plan);
    showNotes(plan);
    giveWarnings(plan);
    for (const { error } of refusals) reporter.warn(error.message);
    const what = releases.length > 1 ? `these ${releases.length} packages` : releases[0]?.tag;
    const answer = await choose(`Release ${what}?`, [
      ['accept', 'Yes, release'],
      ['pick', 'Pick another version'],
      ['cancel', 'Cancel'],
    ]);
    if (answer === 'accept') break;
    if (answer === 'cancel') throw cancelled();
    const path =
      releases.length > 1
        ? await choose(
            'For which package?',
            releases.map(({ pkg }) => [pkg.path, pkg.name]),
          )
        : undefined;
    const picked = releases.find(({ pkg }) => path === undefined || pkg.path === path);
    if (picked)
      planner.choices.wishes.set(picked.pkg.path, { word: await pickVersion(picked), reason: 'your choice' });
    plan = await planner.plan();
  }
  return plan;
}

async function pickVersion({ track, pkg: { versions } }: PlannedRelease): Promise<string> {
  const levels = LEVELS.toReversed().map(
    (level) => [level, `${granted(track, { word: level, reason: '' }).version} (${level})`] as const,
  );
  const level = await choose<string>('Which version?', [...levels, ['other', 'Type one in']]);
  return level === 'other'
    ? ask('Version', (answer) => (versions.clean(answer) ? undefined : `Expected ${versions.shape}`))
    : level;
}
