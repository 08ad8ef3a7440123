import type { Facts } from '../../core/facts/facts.js';
import { historyOf } from '../../core/facts/history.js';
import { chosenPackages } from '../../core/facts/project.js';
import { counted, withoutPassword } from '../../core/text/words.js';
import { unreadCommits } from '../../plan/checks/warnings.js';
import { earlyHooks } from '../../plan/hooks.js';
import type { Plan } from '../../plan/plan.js';
import { branchRefspec, requirePushRemote } from '../../plan/publish/push.js';
import { showDiffs } from '../../system/terminal/diff.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { explain, showNotes } from './explain.js';
import { publishHint } from './publish-hint.js';
import { StepReport } from './steps.js';

/** Tells what a real run of this plan would do, and why. */
export function reportDryRun(reporter: Reporter, facts: Facts, plan: Plan): void {
  const { settings, workspace } = facts.project;
  const steps = new StepReport(reporter);
  const hooks = [...new Set(plan.hooks.map(({ step }) => step))];
  if (hooks.length) reporter.info(`A dry run runs no hooks (${hooks.join(', ')}).`);
  for (const name of earlyHooks(plan.hooks, settings))
    reporter.info(`The ${name} hook could change the version and the notes.`);
  if (hooks.includes('precommit') && settings.precommitMessage)
    reporter.info('The precommit hook could change the commit message.');
  const unread = unreadCommits(chosenPackages(facts.project).map((pkg) => historyOf(facts.history, pkg)));
  if (unread.length)
    reporter.info(
      `${counted(unread.length, "commit isn't conventional, and doesn't", "commits aren't conventional, and don't")} count. \`tagwright check\` says why.`,
    );
  if (plan.releases.length === 0) return steps.nothingToRelease();

  if (!settings.unreleased) explain(reporter, plan, workspace);
  steps.bump(plan);
  steps.changelog(plan);
  showNotes(reporter, plan);
  if (settings.verbose) showDiffs(reporter, [...plan.edits.bump, ...plan.edits.changelog]);
  if (!settings.skip.commit) steps.commit(plan, settings.commitAll);
  steps.tag(plan);
  if (settings.push || settings.publish)
    steps.push(withoutPassword(requirePushRemote(facts.git)), branchRefspec(facts.git).replace('HEAD:', ''));
  steps.whatIsNext(publishHint(facts, plan));
}
