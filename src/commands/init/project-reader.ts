import { mergeOptions, toSettings } from '../../config/resolve.js';
import type { BranchRule, Options } from '../../config/types.js';
import { asReleaseError } from '../../core/errors.js';
import type { Facts } from '../../core/facts/facts.js';
import type { Package, Project } from '../../core/facts/project.js';
import type { Folder } from '../../core/formats/format.js';
import { folderAt, openCheckout, type Checkout } from '../../read/checkout.js';
import { readFacts } from '../../read/facts.js';
import { readMembers } from '../../read/project/member-packages.js';
import { readProject } from '../../read/project/project.js';
import { FileCache } from '../../system/files/cache.js';
import type { Repository } from '../../system/git/repository.js';
import type { Session } from '../session.js';
import type { Imported, ImportedOptions } from './importers/imported.js';
import { importConfigs } from './importers/index.js';

/** The project as it would be read under a config that isn't written yet. */
export class ProjectReader {
  readonly session: Session;
  readonly repository: Repository | undefined;
  readonly cwd: string;
  readonly cache = new FileCache();
  readonly checkout: Checkout;
  readonly folder: Folder;
  readonly #facts = new Map<string, Facts>();
  #oldTools: Imported[] | undefined;

  constructor(session: Session, repository: Repository | undefined) {
    this.session = session;
    this.repository = repository;
    this.cwd = session.settings.cwd;
    this.checkout = openCheckout(repository, this.cache);
    this.folder = folderAt(this.cwd, this.cache, this.cwd);
  }

  /** The configs of other release tools. `init` takes over from the first, which is "the old tool". */
  get oldTools(): Imported[] {
    return (this.#oldTools ??= importConfigs(this.folder));
  }

  /** What the old tool says of the package in a folder. */
  importedAt(path: string): ImportedOptions {
    const [tool] = this.oldTools;
    return { ...tool?.options, ...tool?.packages?.[path] };
  }

  /** The session that a run in `cwd` would have, under a branch's rule if one is given. */
  sessionWith(options: Options, cwd = this.cwd, branch?: BranchRule): Session {
    const { given } = this.session;
    const config = mergeOptions(options, branch?.options ?? {});
    const settings = toSettings([config, given.call], cwd);
    return { ...this.session, settings, branch, given: { ...given, config } };
  }

  project(config: Options): Promise<Project> {
    return readProject(this.sessionWith(config), this.checkout);
  }

  /** The members that are packages, also those that have no version. */
  async members(config: Options): Promise<Package[]> {
    const members = await readMembers(this.sessionWith(config), this.checkout);
    return members.flatMap(({ pkg }) => pkg ?? []);
  }

  /** Undefined where there is no history yet, or git can't read it. With `whole`, the facts have the whole history, if git can read that. */
  async facts(config: Options, whole = false): Promise<Facts | undefined> {
    const { repository } = this;
    if (!repository) return undefined;
    try {
      const known = whole ? undefined : this.#facts.get(JSON.stringify(config));
      const facts =
        known ?? (await readFacts(this.sessionWith(config), repository, this.checkout, { whole }));
      this.#facts.set(JSON.stringify(config), facts);
      return facts;
    } catch (error) {
      if (!['NO_COMMITS', 'GIT_FAILED'].includes(asReleaseError(error).code)) throw error;
      return whole ? this.facts(config) : undefined;
    }
  }
}
