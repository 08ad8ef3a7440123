import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { FileStatus } from '../../core/facts/files.js';
import { gitName, isInside, relativePath } from '../files/paths.js';
import { markedPaths, type Mark } from './objects.js';
import type { Repository } from './repository.js';
import { literal, queryList } from './run.js';
import { pathspecsIn } from './spelling.js';

/** Past this many paths, asking about the whole tree is quicker, and fits any command line. */
const MOST_PATHSPECS = 50;

/** The `git status` of files, by absolute path. A file keeps the status that it had when it was first loaded. */
export class WorkingTree {
  readonly #repository: Repository | undefined;
  readonly #codes = new Map<string, string>();
  readonly #loaded = new Set<string>();
  #loadedAll = false;
  #marks: Promise<Map<string, Mark[]>> | undefined;
  #marked = new Map<string, Mark[]>();

  constructor(repository: Repository | undefined) {
    this.#repository = repository;
  }

  async load(paths: readonly string[]): Promise<void> {
    if (this.#loadedAll) return;
    const wanted = paths
      .flatMap((path) => this.#nameOf(path) ?? [])
      .filter((name) => !this.#loaded.has(name));
    if (wanted.length > MOST_PATHSPECS) return this.loadAll();
    if (wanted.length) await this.#ask(wanted);
    for (const name of wanted) this.#loaded.add(name);
  }

  async loadAll(): Promise<void> {
    if (!this.#loadedAll) await this.#ask([]);
    this.#loadedAll = true;
  }

  /** The tracked files that git leaves out of the working tree. `statusOf` knows of marks once this has resolved. */
  async hiddenFiles(): Promise<string[]> {
    const repository = this.#repository;
    if (!repository) return [];
    this.#marked = await (this.#marks ??= markedPaths(repository, repository.indexFile));
    return [...this.#marked.keys()]
      .map((name) => join(repository.root, name))
      .filter((path) => !existsSync(path));
  }

  /** Git never ignores a tracked file. */
  isIgnored(path: string): boolean {
    const name = this.#nameOf(path);
    for (let each = name ?? '.'; each !== '.'; each = posix.dirname(each))
      if (this.#codes.get(each) === '!!') return true;
    return false;
  }

  statusOf(path: string): FileStatus {
    const name = this.#nameOf(path);
    const code = this.#codes.get(name ?? '') ?? '  ';
    return {
      committable: name !== undefined && !this.isIgnored(path),
      changed: /[^ !]/.test(code),
      untracked: code === '??',
      staged: /^[^ ?!D]/.test(code),
      marked: this.#marked.has(name ?? ''),
      unstaged: /^.[^ ?!]/.test(code),
    };
  }

  async #ask(names: readonly string[]): Promise<void> {
    if (!this.#repository) return;
    const format = ['--porcelain', '-z', '--no-renames'];
    const scope = ['--untracked-files=all', '--ignored=matching', '--ignore-submodules=all'];
    const [root, pathspecs] = pathspecsIn(this.#repository.root, names.map(literal));
    for (const entry of await queryList(root, ['status', ...format, ...scope, '--', ...pathspecs])) {
      // Git names an untracked file as the disk does.
      const name = gitName(root, entry.slice(3));
      if (!this.#loaded.has(name)) this.#codes.set(name, entry.slice(0, 2));
    }
  }

  #nameOf(path: string): string | undefined {
    const root = this.#repository?.root;
    return root !== undefined && isInside(root, path) ? relativePath(root, path) : undefined;
  }
}
