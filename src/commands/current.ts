import { chosenPackages, versionInFiles, type Package, type Project } from '../core/facts/project.js';
import { readGitState } from '../read/git-state.js';
import { findRepository, openRepository } from '../system/git/repository.js';
import { lookAtBaselines, lookAtProject, type Session } from './session.js';

/** The chosen packages' versions. It works without git where files give them. */
export async function currentVersions(
  session: Session,
): Promise<{ project: Project; versions: Map<Package, string> }> {
  const { cwd } = session.settings;
  const { project, checkout } = await lookAtProject(session, await findRepository(cwd));
  const baselines = new Map((await lookAtBaselines(project, checkout)).map((each) => [each.pkg, each]));
  const versions = new Map<Package, string>();
  for (const pkg of chosenPackages(project)) {
    const version = baselines.get(pkg)?.current ?? versionInFiles(pkg);
    // Without a repository or a commit, these calls throw the error that says so.
    if (version === undefined) await readGitState(await openRepository(cwd));
    versions.set(pkg, version ?? '');
  }
  return { project, versions };
}
