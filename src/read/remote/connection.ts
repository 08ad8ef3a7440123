import type { GitState } from '../../core/facts/facts.js';
import { allSettings, type Project } from '../../core/facts/project.js';
import { connectionFor, forgeTitle, type Connection, type Hosting } from '../../forges/connection.js';
import { pushAddresses } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { nearestManifest, repositoryUrlOf } from '../config/convention.js';

/** The forge that the project's tags are pushed to. */
export async function readConnection(
  repository: Repository,
  project: Project,
  git: GitState,
): Promise<Connection> {
  return connectionFor(await readHosting(repository, project, git), process.env);
}

/** Gives each target the name that people know it by: `forge` becomes GitHub, and `forge.comments` GitHub comments. */
export async function targetTitles({
  repository,
  project,
  git,
}: {
  repository: Repository;
  project: Project;
  git: GitState;
}): Promise<(target: string) => string> {
  if (!allSettings(project).some(({ targets }) => targets?.forge)) return (target) => target;
  const title = forgeTitle(await readHosting(repository, project, git), process.env);
  return (target) =>
    target === 'forge' ? title : target === 'forge.comments' ? `${title} comments` : target;
}

async function readHosting(repository: Repository, project: Project, git: GitState): Promise<Hosting> {
  const { forge, apiUrl, cwd } = project.settings;
  const pushed = git.pushRemote ? await pushAddresses(repository, git.pushRemote) : [];
  const remoteUrls = [...pushed, ...git.remoteUrls];
  return { forge, apiUrl, remoteUrls, manifestUrl: repositoryUrlOf(nearestManifest(cwd)) };
}
