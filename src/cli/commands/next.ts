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
  const shown = tracks.filter(({ pkg }) => next.has(pkg) || (project.workspace?.selected?.has(pkg) ?? true));
  printVersions(project, new Map(shown.map(({ pkg, current }) => [pkg, next.get(pkg) ?? current])));
}
