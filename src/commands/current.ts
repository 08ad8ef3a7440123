import { chosenPackages, versionInFiles, type Package, type Project } from '../core/facts/project.js';
import { resolveCommit } from '../system/git/refs.js';
import { findRepository, openRepository } from '../system/git/repository.js';
import { readBaselines } from '../read/history/baselines.js';
import { readGitState } from '../read/git-state.js';
import { lookAtProject, type Session } from './session.js';

/** The chosen packages' versions. Git is asked only where no file gives one. */
export async function currentVersions(
  session: Session,
): Promise<{ project: Project; versions: Map<Package, string> }> {
  const { cwd, to } = session.settings;
  const { project } = await lookAtProject(session, await findRepository(cwd));
  const packages = chosenPackages(project);
  const versions = new Map(packages.map((pkg) => [pkg, versionInFiles(pkg) ?? '']));
  const byTags = packages.filter((pkg) => !versions.get(pkg));
  if (byTags.length === 0) return { project, versions };
  const repository = await openRepository(cwd);
  const { head, tags } = await readGitState(repository);
  const tip = to ? await resolveCommit(repository, to) : head;
  for (const { pkg, current } of await readBaselines(repository, byTags, tags, tip))
    versions.set(pkg, current);
  return { project, versions };
}
