import { planOnly } from '../../commands/release.js';
import type { Session } from '../../commands/session.js';
import { historyOf } from '../../core/facts/history.js';
import { chosenPackages } from '../../core/facts/project.js';
import { resultOf } from '../../plan/result.js';
import { printJson, printVersions } from '../output.js';

export { implied } from './release.js';

export async function run(session: Session): Promise<void> {
  const { facts, plan } = await planOnly(session);
  const { project, history } = facts;
  if (project.settings.json) return printJson(resultOf(project, plan, true));
  const next = new Map(plan.releases.map(({ pkg, version }) => [pkg, version]));
  const chosen = new Set(chosenPackages(project));
  const listed = project.packages.filter((pkg) => next.has(pkg) || chosen.has(pkg));
  printVersions(
    project.workspace,
    new Map(listed.map((pkg) => [pkg, next.get(pkg) ?? historyOf(history, pkg).current])),
  );
}
