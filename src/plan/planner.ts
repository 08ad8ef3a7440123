import { Snapshot } from '../files/read.js';
import type { Repository } from '../git/repository.js';
import { WorkingTree } from '../git/status.js';
import type { Package } from '../project/package.js';
import { loadProject } from '../project/project.js';
import type { Session } from '../project/session.js';
import { completePlan, makePlan, noChoices, type Plan } from './plan.js';
import { takeSurvey, type Track } from './survey.js';

/** Makes a run's plan, and makes it again when hooks or people have had their say. */
export class Planner {
  readonly choices = noChoices();
  readonly #session: Session;
  readonly #repository: Repository;
  /** Kept between plans: what a hook changes isn't the user's unstaged work. */
  readonly #tree: WorkingTree;

  constructor(session: Session, repository: Repository) {
    this.#session = session;
    this.#repository = repository;
    this.#tree = new WorkingTree(repository);
  }

  async plan(snapshot = new Snapshot()): Promise<Plan> {
    const project = loadProject(this.#session, { snapshot, tree: this.#tree });
    return makePlan(await takeSurvey(this.#repository, project), this.choices);
  }

  /** The same versions, with notes that take in the commits that hooks have made since. */
  async renewNotes(plan: Plan): Promise<Plan> {
    const survey = await takeSurvey(this.#repository, plan.survey.project);
    const decisions = plan.releases.map((release) => ({
      ...release,
      track: survey.tracks[plan.survey.tracks.indexOf(release.track)] as Track,
    }));
    return completePlan(survey, decisions, this.choices);
  }

  /** Takes what a `prebump` hook printed for these packages, if it is a version. */
  hear(packages: readonly Package[], output: string): void {
    const word = output.trim().replace(/^["']|["']$/g, '');
    for (const pkg of packages) {
      if (pkg.versions.clean(word) !== undefined)
        this.choices.wishes.set(pkg.path, { word, reason: 'the prebump hook chose it' });
    }
  }
}
