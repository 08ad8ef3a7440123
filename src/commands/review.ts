import type { Planner } from '../apply/planner.js';
import type { Baseline } from '../facts/baseline.js';
import { historyOf } from '../facts/history.js';
import { decisionFor } from '../plan/decide.js';
import type { PlannedRelease } from '../plan/plan.js';
import { refuse } from '../plan/refusals.js';
import { explain, showNotes } from '../report/explain.js';
import { ask, cancelled, choose } from '../terminal/prompts.js';
import type { Reporter } from '../terminal/reporter.js';
import { LEVELS } from '../versioning/scheme.js';
import { warning } from '../warnings.js';

/** Shows the plan until it is accepted. Cancelling throws, and comes before any hook or write. */
export async function review(planner: Planner, reporter: Reporter): Promise<void> {
  // A person may pick a version that is free, as a hook may.
  refuse(planner.plan.refusals, ['curable']);
  while (planner.plan.releases.length > 0) {
    const { plan, facts } = planner;
    const { releases, refusals, warnings } = plan;
    explain(reporter, plan, facts.project.workspace);
    showNotes(reporter, plan);
    reporter.warn(...warnings, ...refusals.map(({ error }) => warning('WOULD_BE_REFUSED', error.message)));
    const what = releases.length > 1 ? `these ${releases.length} packages` : releases[0]?.tag;
    const answer = await choose(`Release ${what}?`, [
      ['accept', 'Yes, release'],
      ['pick', 'Pick another version'],
      ['cancel', 'Cancel'],
    ]);
    if (answer === 'accept') break;
    if (answer === 'cancel') throw cancelled();
    const { pkg } = await pickRelease(releases);
    planner.requests.set(pkg.path, {
      target: await pickVersion(historyOf(facts.history, pkg)),
      reason: 'your choice',
    });
    await planner.replan();
  }
}

async function pickRelease(releases: readonly PlannedRelease[]): Promise<PlannedRelease> {
  const labels = releases.map(({ pkg }, index) => [String(index), pkg.name] as const);
  return releases[
    releases.length > 1 ? Number(await choose('For which package?', labels)) : 0
  ] as PlannedRelease;
}

async function pickVersion(baseline: Baseline): Promise<string> {
  const { versions } = baseline.pkg;
  const levels = LEVELS.toReversed().map(
    (level) => [level, `${decisionFor(baseline, { target: level, reason: '' }).version} (${level})`] as const,
  );
  const level = await choose<string>('Which version?', [...levels, ['other', 'Type one in']]);
  return level === 'other'
    ? ask('Version', (answer) => (versions.clean(answer) ? undefined : `Expected ${versions.shape}`))
    : level;
}
