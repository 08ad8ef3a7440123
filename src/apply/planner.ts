import type { Config } from '../config/types.js';
import type { Facts } from '../core/facts/facts.js';
import { completePlan, planReleases, type Plan, type PlanOptions } from '../plan/plan.js';
import type { VersionRequest } from '../plan/versions/requests.js';
import { withoutSuperseded } from '../plan/versions/untagged.js';
import { openCheckout, type Checkout } from '../read/checkout.js';
import { readFacts, withCredits } from '../read/facts.js';
import { readGitState } from '../read/git-state.js';
import { readHistory, type HistoryOptions } from '../read/history/history.js';
import { readReleases } from '../read/history/releases.js';
import { FileCache } from '../system/files/cache.js';
import type { Repository } from '../system/git/repository.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { watchingSignals } from './transaction/interrupts.js';

type Session = Config & { reporter: Reporter };

/** Holds a real run's facts and plan, and makes them anew when a hook or a person has changed something. */
export class Planner {
  facts!: Facts;
  plan!: Plan;
  /** The versions and notes that hooks and people have chosen, by package path. */
  readonly choices = { requests: new Map<string, VersionRequest>(), notes: new Map<string, string>() };
  readonly repository: Repository;
  readonly #session: Session;
  readonly #options: HistoryOptions;
  /** Its `tree` is kept between plans: what a hook changes isn't the user's unstaged work. */
  readonly #checkout: Checkout;

  private constructor(session: Session, repository: Repository, options: HistoryOptions) {
    this.repository = repository;
    this.#session = session;
    this.#options = options;
    this.#checkout = openCheckout(repository);
  }

  static async start(session: Session, repository: Repository, options: HistoryOptions): Promise<Planner> {
    const planner = new Planner(session, repository, options);
    await planner.replan();
    return planner;
  }

  async replan(): Promise<void> {
    this.#checkout.cache = new FileCache();
    const facts = await readFacts(this.#session, this.repository, this.#checkout, this.#options);
    this.facts = { ...facts, history: await withoutSuperseded(facts.history) };
    if (facts.project.packages.some(({ settings }) => settings.credits))
      this.facts = await watchingSignals((signal) =>
        withCredits(this.facts, this.#session.reporter, undefined, signal),
      );
    this.plan = await planReleases(this.facts, { ...this.#options, ...this.choices });
  }

  /** Plans again from the same facts, with these choices where the user has made no others. */
  async choose({
    requests = new Map(),
    notes = new Map(),
  }: Pick<PlanOptions, 'requests' | 'notes'>): Promise<void> {
    if (requests.size + notes.size === 0) return;
    const { choices } = this;
    for (const [path, request] of requests) choices.requests.set(path, choices.requests.get(path) ?? request);
    for (const [path, text] of notes) choices.notes.set(path, text);
    this.plan = await planReleases(this.facts, { ...this.#options, ...choices });
  }

  /** The same versions, with notes that take in the commits that hooks have made since. */
  async renewNotes(): Promise<void> {
    const git = await readGitState(this.repository);
    const { project } = this.facts;
    const { cache } = this.#checkout;
    const releases = await readReleases(this.repository, project, git, cache, this.#options);
    const history = await readHistory(this.repository, project, git, cache, releases, this.#options);
    // The forge doesn't have the hooks' commits yet, so it isn't asked again.
    const { credits } = this.facts.history;
    this.facts = { ...this.facts, git, history: { ...(await withoutSuperseded(history)), credits } };
    this.plan = await completePlan(this.facts, this.plan.releases, { ...this.#options, ...this.choices });
  }
}
