import { changelogPath, loadPackage, type Package, type View } from './package.js';
import type { Session } from './session.js';
import { listCandidates } from './version-files.js';

/** What a run can release. A single package is a list of one. */
export interface Project extends View {
  session: Session;
  packages: Package[];
}

export async function loadProject(session: Session, view: View): Promise<Project> {
  const { settings } = session;
  const candidates = listCandidates(settings, settings.cwd);
  await view.tree.load([...candidates.map(({ path }) => path), changelogPath(settings)]);
  return { ...view, session, packages: [await loadPackage(session, settings, candidates, view)] };
}
