import type { Config } from '../config/types.js';
import type { Facts } from '../core/facts/facts.js';
import { FileCache } from '../system/files/cache.js';
import type { Repository } from '../system/git/repository.js';
import { completePlan, planReleases, type Plan } from '../plan/plan.js';
import type { VersionRequest } from '../plan/versions/requests.js';
import { openCheckout, type Checkout } from '../read/checkout.js';
import { readFacts } from '../read/facts.js';
import { readGitState } from '../read/git-state.js';
import { readHistory, type HistoryOptions } from '../read/history/history.js';

/** Holds a real run's facts and plan, and makes them anew when a hook or a person has changed something. */
export class Planner {
  facts!: Facts;
  plan!: Plan;
  readonly requests = new Map<string, VersionRequest>();
  readonly notes = new Map<string, string>();
  readonly onProgress: (text: string) => void;
  readonly assumed: HistoryOptions['assumed'];
  readonly #config: Config;
  readonly repository: Repository;
  /** Its `tree` is kept between plans: what a hook changes isn't the user's unstaged work. */
  readonly #checkout: Checkout;

  private constructor(
    config: Config,
    repository: Repository,
    onProgress: Planner['onProgress'],
    assumed: Planner['assumed'],
  ) {
    this.assumed = assumed;
    this.#config = config;
    this.repository = repository;
    this.#checkout = openCheckout(repository);
    this.onProgress = onProgress;
  }

  static async start(
    config: Config,
    repository: Repository,
    onProgress: Planner['onProgress'],
    assumed?: Planner['assumed'],
  ): Promise<Planner> {
    const planner = new Planner(config, repository, onProgress, assumed);
    await planner.replan();
    return planner;
  }

  async replan(): Promise<void> {
    this.#checkout.cache = new FileCache();
    this.facts = await readFacts(this.#config, this.repository, this.#checkout, this);
    this.plan = await planReleases(this.facts, this);
  }

  /** The same versions, with notes that take in the commits that hooks have made since. */
  async renewNotes(): Promise<void> {
    const git = await readGitState(this.repository);
    const history = await readHistory(this.repository, this.facts.project, git, this.#checkout.cache, this);
    this.facts = { ...this.facts, git, history };
    this.plan = await completePlan(this.facts, this.plan.releases, this);
  }
}
