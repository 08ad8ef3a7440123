import { HOOKS } from '../config/callbacks.js';
import type { Plan } from '../plan/plan.js';
import { showDiffs } from '../terminal/diff.js';
import { hookCalls } from './hooks.js';
import { explain, showNotes } from './explain.js';
import { Narrator } from './narrate.js';
import { requirePushRemote } from './push.js';
import { earlyHooksOf } from './verdict.js';

/** Tells what a real run of this plan would do, and why. */
export async function preview(plan: Plan): Promise<void> {
  const { reporter, settings } = plan.survey.project.session;
  const narrator = new Narrator(plan);
  const hooks = HOOKS.filter((name) => hookCalls(plan, name).length > 0);
  if (hooks.length) reporter.info(`A dry run runs no hooks (${hooks.join(', ')}).`);
  for (const name of earlyHooksOf(plan))
    reporter.info(`The ${name} hook could change the version and the notes.`);
  if (hooks.includes('precommit') && settings.precommitMessage)
    reporter.info('The precommit hook could change the commit message.');
  if (plan.releases.length === 0) return narrator.nothingToRelease();

  if (!settings.unreleased) explain(plan);
  narrator.bump();
  narrator.changelog();
  showNotes(plan);
  if (settings.verbose) await showDiffs(reporter, [...plan.edits.bump, ...plan.edits.changelog]);
  if (!settings.skip.commit) narrator.commit();
  narrator.tag();
  const { ref } = plan.survey;
  if (settings.push && !settings.unreleased) narrator.push(requirePushRemote(plan.survey.config, ref), ref);
  narrator.whatIsNext(ref);
}
