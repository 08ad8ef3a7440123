import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { toSettings } from '../../config/resolve.js';
import type { Options } from '../../config/types.js';
import type { Facts } from '../../core/facts/facts.js';
import type { Package, Project } from '../../core/facts/project.js';
import { openCheckout, type Checkout } from '../../read/checkout.js';
import { readFacts } from '../../read/facts.js';
import { readMembers } from '../../read/project/member-packages.js';
import { readProject } from '../../read/project/project.js';
import { FileCache } from '../../system/files/cache.js';
import { readRefs } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import type { Session } from '../session.js';

/** The project as it would be read under a config that isn't written yet. */
export class ProjectReader {
  readonly cache = new FileCache();
  readonly #session: Session;
  readonly #repository: Repository | undefined;

  constructor(session: Session, repository: Repository | undefined) {
    this.#session = session;
    this.#repository = repository;
  }

  get now(): Date {
    return this.#session.now;
  }

  sessionWith(config: Options): Session {
    const { settings, given } = this.#session;
    const own = toSettings([config, given.call], settings.cwd);
    return { ...this.#session, settings: own, given: { ...given, config } };
  }

  checkout(): Checkout {
    return openCheckout(this.#repository, this.cache);
  }

  project(config: Options): Promise<Project> {
    return readProject(this.sessionWith(config), this.checkout());
  }

  isFolder(path: string): boolean {
    return existsSync(resolve(this.#session.settings.cwd, path));
  }

  /** The members that are packages, also those that have no version. */
  async members(config: Options): Promise<Package[]> {
    const members = await readMembers(this.sessionWith(config), this.checkout());
    return members.flatMap(({ pkg }) => pkg ?? []);
  }

  /** Undefined where there is no history yet. */
  async facts(config: Options): Promise<Facts | undefined> {
    const repository = this.#repository;
    if (!repository || !(await readRefs(repository)).head) return undefined;
    return readFacts(this.sessionWith(config), repository, this.checkout(), { whole: true });
  }
}
