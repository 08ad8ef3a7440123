import type { HookName } from '../config/callbacks.js';
import type { Plan } from '../plan/plan.js';
import type { Refusal } from '../plan/preflight.js';
import { hookCalls } from './hooks.js';

/** The hooks that run before anything is written, and may fetch or choose the version. */
const EARLY_HOOKS: readonly HookName[] = ['prerelease', 'prebump'];

export function earlyHooksOf(plan: Plan): HookName[] {
  return plan.survey.project.session.settings.skip.bump
    ? []
    : EARLY_HOOKS.filter((name) => hookCalls(plan, name).length > 0);
}

/** Throws the first refusal that isn't of a `tolerated` kind. */
export function refuse(plan: Plan, tolerated: readonly Refusal['kind'][] = []): void {
  const refusal = plan.refusals.find(({ kind }) => !tolerated.includes(kind));
  if (refusal) throw refusal.error;
}

export function giveWarnings({ warnings, survey }: Plan): void {
  for (const warning of warnings) survey.project.session.reporter.warn(warning);
}

/** For a run that writes nothing: refuses as a real one would, and warns of what only a real one can find out. */
export function vetForPreview(plan: Plan): void {
  const { reporter } = plan.survey.project.session;
  refuse(plan, earlyHooksOf(plan).length ? ['writing', 'curable'] : ['writing']);
  giveWarnings(plan);
  for (const { kind, error } of plan.refusals) {
    reporter.warn(
      `${error.message} A release would be refused${kind === 'curable' ? ', unless a hook cures that' : ''}. ${error.hint}`,
    );
  }
}
