import { messageOf, ReleaseError } from '../errors.js';
import { rememberEach } from '../text/lazy.js';
import { attempt } from '../text/values.js';
import type { BuiltInScheme, IncrementContext, Level, Scheme } from './scheme.js';
import { semver } from './semver.js';

/** A workspace's packages have many version numbers in common. */
const parsedBy = rememberEach<Scheme, Map<string, unknown>>(() => new Map());

/** A scheme's operations on version strings, which is how the rest of the program holds versions. */
export class Versions {
  readonly scheme: Scheme & Partial<BuiltInScheme>;
  readonly context: IncrementContext;
  readonly #parsed: Map<string, unknown>;

  constructor(scheme: Scheme, context: IncrementContext) {
    this.scheme = scheme;
    this.context = context;
    this.#parsed = parsedBy(scheme);
  }

  get isSemver(): boolean {
    return this.scheme === semver;
  }

  get shape(): string {
    return this.scheme.shape ?? 'a version that the configured scheme parses';
  }

  isValid(text: string): boolean {
    return this.#parse(text) !== undefined;
  }

  /** The version in something that a person or script wrote, such as ` v1.2.0`. */
  clean(text: string): string | undefined {
    const bare = text.trim().replace(/^[=v]+/i, '');
    // Maven's archetypes and IDEs start a project at 1.0-SNAPSHOT, which to Maven is 1.0.0-SNAPSHOT.
    const full = this.isSemver ? bare.replace(/^\d+\.\d+(?=-SNAPSHOT$)/, '$&.0') : bare;
    return [text.trim(), full].find((candidate) => this.isValid(candidate));
  }

  /** `clean`, or an error that names where the text came from. */
  require(text: string, source: string): string {
    const version = this.clean(text);
    if (version !== undefined) return version;
    const message = `${source} has "${text.slice(0, 100)}", which doesn't fit the version scheme.`;
    throw new ReleaseError('INVALID_VERSION', message, {
      hint: `Expected ${this.shape}. Correct the version, or set \`scheme\`.`,
    });
  }

  parsed(text: string): unknown {
    return this.#parse(text) ?? this.#parse(this.require(text, 'The input'));
  }

  compare(a: string, b: string): number {
    return this.#call('compare', () => this.scheme.compare(this.parsed(a), this.parsed(b)));
  }

  /** Items of equal versions keep their order. */
  highestFirst<Item extends { version: string }>(items: readonly Item[]): Item[] {
    return items.toSorted((a, b) => this.compare(b.version, a.version));
  }

  /** The prerelease id, which may be empty; undefined for a stable version. */
  channel(version: string): string | undefined {
    return this.scheme.channel?.(this.parsed(version));
  }

  isStable(version: string): boolean {
    return this.channel(version) === undefined;
  }

  parts(version: string): Record<string, string | undefined> {
    return this.scheme.parts?.(this.parsed(version)) ?? {};
  }

  increment(version: string, level: string | undefined, context = this.context): string {
    // A user's scheme may change the object that it is given, so it gets one of its own.
    const next = this.#call('increment', () => {
      const own = this.scheme.parse(this.require(version, 'The input'));
      return this.scheme.format(this.scheme.increment(own, level, context));
    });
    return this.require(String(next), "The scheme's increment");
  }

  /** Raises the part that a release's level stands for. */
  raise(version: string, level: Level, context = this.context): string {
    return this.increment(version, this.scheme.levelFor ? this.scheme.levelFor(level) : level, context);
  }

  #parse(text: string): unknown {
    // A parser may say no by throwing. Most tags that it sees aren't versions at all.
    if (!this.#parsed.has(text)) this.#parsed.set(text, attempt(() => this.scheme.parse(text)) ?? undefined);
    return this.#parsed.get(text);
  }

  #call<T>(name: string, call: () => T): T {
    try {
      return call();
    } catch (cause) {
      if (cause instanceof ReleaseError) throw cause;
      throw new ReleaseError('INVALID_CONFIG', `scheme.${name} failed: ${messageOf(cause)}`, {
        hint: 'Check the level, and that function.',
        cause,
      });
    }
  }
}
