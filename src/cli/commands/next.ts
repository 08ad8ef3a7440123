import { chosenPackages } from '../../project/project.js';
import { openSession } from '../../project/session.js';
import { planOnly } from '../../release/release.js';
import { resultOf } from '../../release/result.js';
import type { Invocation } from '../command.js';
import { printJson, printVersions } from '../output.js';

export async function run({ options }: Invocation): Promise<void> {
  const plan = await planOnly(await openSession(options, { resultOnly: true }));
  const { project, tracks } = plan.survey;
  if (project.session.settings.json) return printJson(resultOf(plan, true));
  const next = new Map(plan.releases.map(({ pkg, version }) => [pkg, version]));
  const chosen = new Set(chosenPackages(project));
  const shown = tracks.filter(({ pkg }) => next.has(pkg) || chosen.has(pkg));
  printVersions(project, new Map(shown.map(({ pkg, current }) => [pkg, next.get(pkg) ?? current])));
}
