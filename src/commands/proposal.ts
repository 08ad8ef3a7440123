import { Planner } from '../apply/planner.js';
import type { Assumed } from '../core/facts/baseline.js';
import type { Repository } from '../system/git/repository.js';
import { readBaselines } from '../read/history/baselines.js';
import { readGitState } from '../read/git-state.js';
import { findMerges } from './merged.js';
import { lookAtProject, type Session } from './session.js';

/** Merged releases count as tagged, but for one that is too low, whose place the next takes. */
export async function planProposal(session: Session, repository: Repository): Promise<Planner> {
  const [{ project, checkout }, git] = await Promise.all([
    lookAtProject(session, repository),
    readGitState(repository),
  ]);
  const baselines = await readBaselines(repository, project.packages, git.tags, git.head);
  const merges = await findMerges(session, repository, git, baselines, checkout);
  const assumed = new Map(
    Array.from(merges, ([path, all]): [string, Assumed] => [
      path,
      all[0]?.needed ? { accepted: all.slice(1), superseded: all[0].version } : { accepted: all },
    ]),
  );
  const planner = await Planner.start(session, repository, session.reporter.progress, assumed);
  for (const [path, [newest]] of merges) {
    const planned = planner.plan.releases.find(({ pkg }) => pkg.path === path)?.version;
    // What slipped in may have been reverted since. The files have had the merged version, so the next must still be another.
    if (!newest?.needed || (planned && newest.pkg.versions.compare(planned, newest.version) > 0)) continue;
    planner.requests.set(path, {
      target: newest.pkg.versions.raise(newest.version, 'patch'),
      reason: `${newest.version} was merged with too low a version`,
    });
    await planner.replan();
  }
  return planner;
}
