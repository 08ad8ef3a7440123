import { changelogPath, loadPackage, type Package, type View } from './package.js';
import type { Session } from './session.js';
import { listCandidates } from './candidates.js';
import type { Workspace } from './workspace.js';

/** What a run can release. A single package is a list of one. */
export interface Project extends View {
  session: Session;
  packages: Package[];
  workspace?: Workspace;
}

export async function loadProject(session: Session, view: View): Promise<Project> {
  const { settings } = session;
  if (wantsWorkspace(session)) {
    const { loadWorkspace } = await import('./workspace.js');
    return { ...view, session, ...(await loadWorkspace(session, view)) };
  }
  const candidates = listCandidates(settings, settings.cwd);
  await view.tree.load([...candidates.map(({ path }) => path), changelogPath(settings)]);
  return { ...view, session, packages: [await loadPackage(session, settings, candidates, view)] };
}

/** Flags that pick one package by hand outweigh a config that turns workspaces on. */
function wantsWorkspace({ settings, given: { call } }: Session): boolean {
  const byHand = (call.path ?? call.lernaPackage) !== undefined;
  return Boolean(
    call.workspaces ??
    call.package ??
    call.packages ??
    (!byHand && (settings.workspaces ?? settings.packages ?? settings.package)),
  );
}

/** The packages that a release stands for: itself, or in fixed mode every member. */
export function membersOf({ workspace }: Project, pkg: Package): Package[] {
  return workspace?.mode === 'fixed' ? workspace.members : [pkg];
}

/** The packages that `--package` names, or all. */
export function chosenPackages({ packages, workspace }: Project): Package[] {
  return packages.filter((pkg) => workspace?.selected?.has(pkg) ?? true);
}
