import { asReleaseError, EXIT_STATUS, type ReleaseError } from '../core/errors.js';
import { aboutLeftBehind } from '../plan/files/left-behind.js';
import { completePlan } from '../plan/plan.js';
import { statusOf, type PackageStatus } from '../plan/status.js';
import { decideVersions } from '../plan/versions/cascade.js';
import { lookAtFacts, type Session } from './session.js';

interface Status {
  packages: PackageStatus[];
  /** What would stop a release. */
  refusals: Pick<ReleaseError, 'code' | 'message' | 'hint'>[];
}

/** Where each package stands, as far as that can be read. Only a mistake in the call or the config is an error. */
export async function status(session: Session): Promise<Status> {
  const errors: ReleaseError[] = [];
  let packages: PackageStatus[] = [];
  try {
    const facts = await lookAtFacts(session);
    const { history, project } = facts;
    packages = statusOf(facts, []);
    const releases = await decideVersions([...history.packages.values()], project.workspace, new Map());
    packages = statusOf(facts, releases);
    const plan = await completePlan(facts, releases, {});
    session.reporter.warn(...plan.warnings, ...aboutLeftBehind(plan.hooks.length ? [] : plan.leftBehind));
    errors.push(...plan.refusals.map(({ error }) => error));
  } catch (thrown) {
    const error = asReleaseError(thrown);
    if (EXIT_STATUS[error.code] !== 1 || ['NOT_A_REPOSITORY', 'UNEXPECTED'].includes(error.code)) throw error;
    errors.push(error);
  }
  return { packages, refusals: errors.map(({ code, message, hint }) => ({ code, message, hint })) };
}
