import { hasNoVersion, releasesToCheck } from '../core/facts/baseline.js';
import { historyOf } from '../core/facts/history.js';
import { chosenPackages, versionInFiles, type Package, type Project } from '../core/facts/project.js';
import { checkInventedVersion } from '../plan/checks/invented-version.js';
import { refuse } from '../plan/checks/refusals.js';
import { findRepository } from '../system/git/repository.js';
import { lookAtBaselines, lookAtFacts, lookAtProject, type Session } from './session.js';

/** The chosen packages' versions. It works without git where files give them. */
export async function currentVersions(
  session: Session,
): Promise<{ project: Project; versions: Map<Package, string> }> {
  const { project, checkout } = await lookAtProject(session, await findRepository(session.settings.cwd));
  const baselines = new Map((await lookAtBaselines(project, checkout)).map((each) => [each.pkg, each]));
  const versions = new Map<Package, string>();
  for (const pkg of chosenPackages(project)) {
    const baseline = baselines.get(pkg);
    const version = baseline?.current ?? versionInFiles(pkg);
    const isInDoubt = baseline && (hasNoVersion(baseline) || releasesToCheck(baseline).length > 0);
    if (version === undefined || isInDoubt) return fromAllFacts(session);
    versions.set(pkg, version);
  }
  return { project, versions };
}

/** Only the commits tell whether an untagged release holds, and only the subfolders whether a version may be assumed. */
async function fromAllFacts(session: Session): ReturnType<typeof currentVersions> {
  const { project, history, versionsBelow } = await lookAtFacts(session);
  const versions = new Map(chosenPackages(project).map((pkg) => [pkg, historyOf(history, pkg).current]));
  for (const [pkg, previousVersion] of versions)
    refuse([...checkInventedVersion({ pkg, previousVersion }, versionsBelow)]);
  return { project, versions };
}
