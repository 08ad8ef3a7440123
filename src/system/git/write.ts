// eslint-disable-next-line no-restricted-imports -- git's input, which is deleted before git starts
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writing } from '../../core/errors.js';
import { whenFree } from '../files/busy.js';
import type { Mark } from './objects.js';
import type { Repository } from './repository.js';
import { literal, runGit, type GitCall, type GitResult } from './run.js';
import { pathspecsIn } from './spelling.js';

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];
/** Git's other modes drop lines that start with `#`, such as the headings of release notes. */
const KEEP_MESSAGE = '--cleanup=whitespace';
const UTF_8 = 'i18n.commitEncoding=UTF-8';

export interface CommitRequest extends Pick<GitCall, 'reporter'> {
  messageFile: string;
  /** Commit these paths only, or with undefined all that is staged. */
  only: readonly string[] | undefined;
  sign: boolean;
  signoff: boolean;
  noVerify: boolean;
}

export interface TagRequest {
  name: string;
  commit: string;
  /** Without one the tag is lightweight, so that `git describe` still names the version. */
  message?: string;
  sign: boolean;
  force: boolean;
}

export type RefMove = { ref: string; from: string; to: string | undefined };

/** The git commands that change a repository. Only a transaction, its rollback and the publish stage use them. */
export class GitWriter {
  readonly #repository: Repository;
  readonly #call: GitCall;

  constructor(repository: Repository, call: GitCall = {}) {
    this.#repository = repository;
    this.#call = call;
  }

  /** Git would otherwise refuse a tracked file in an ignored folder, and a new one outside a sparse checkout. */
  stage(paths: readonly string[], flags: readonly string[] = []): Promise<GitResult> {
    return this.#run(['add', '--force', ...flags, ...PATHS_FROM_INPUT], {
      config: ['core.sparseCheckout=false'],
      input: pathspecsIn(this.#repository.root, paths.map(literal))[1].join('\0'),
    });
  }

  commit({ messageFile, only, sign, signoff, noVerify, reporter }: CommitRequest): Promise<GitResult> {
    const args = ['commit', '--quiet', KEEP_MESSAGE, '--file', messageFile];
    if (sign) args.push('--gpg-sign');
    if (signoff) args.push('--signoff');
    if (noVerify) args.push('--no-verify');
    if (only) args.push('--only', ...PATHS_FROM_INPUT);
    // Git's housekeeping can wait for the user's next commit.
    const config = [UTF_8, 'maintenance.auto=false'];
    return this.#run(args, { input: only && pathList(only), config, reporter });
  }

  tag({ name, commit, message, sign, force }: TagRequest): Promise<GitResult> {
    if (message === undefined) return this.#run(['update-ref', `refs/tags/${name}`, commit], {});
    const flags = [sign ? '--sign' : '--annotate', ...(force ? ['--force'] : [])];
    return this.#run(['tag', ...flags, KEEP_MESSAGE, '--file', '-', '--', name, commit], { input: message });
  }

  /** A commit that no branch has, with the tree of `like`. */
  async commitLike(like: string, parent: string, message: string, sign: boolean): Promise<string> {
    const args = ['commit-tree', sign ? '--gpg-sign' : '--no-gpg-sign', '-p', parent, `${like}^{tree}`];
    const { stdout } = await this.#run(args, { input: message, config: [UTF_8] });
    return stdout.toString().trim();
  }

  /** Sets each ref to `to`, or deletes it, all at once and only if each is still at `from`. */
  moveRefs(moves: readonly RefMove[]): Promise<GitResult> {
    const input = moves.map(({ ref, from, to }) =>
      to ? `update ${ref} ${to} ${from}\n` : `delete ${ref} ${from}\n`,
    );
    return this.#run(['update-ref', '-m', 'tagwright: take back a release', '--stdin'], {
      input: input.join(''),
    });
  }

  /** Sets index entries, given as `mode id stage` by path. Mode 0 removes one. */
  setIndexEntries(entries: readonly (readonly [string, string])[]): Promise<GitResult> {
    const input = entries.map(([path, entry]) => `${entry}\t${path}\0`).join('');
    return this.#run(['update-index', '-z', '--index-info'], { input });
  }

  /** Gives these index entries what HEAD has. */
  resetIndex(paths: readonly string[]): Promise<GitResult> {
    return this.#run(['reset', '--quiet', 'HEAD', ...PATHS_FROM_INPUT], { input: pathList(paths) });
  }

  mark(paths: readonly string[], mark: Mark): Promise<GitResult> {
    return this.#run(['update-index', `--${mark}`, '-z', '--stdin'], { input: paths.join('\0') });
  }

  /** Brings back the objects of a pack that `packObjects` made. */
  unpack(pack: Buffer): Promise<GitResult> {
    return this.#run(['unpack-objects', '-q'], { input: pack });
  }

  /** Plumbing takes an entry without file times for a change, until this has run. */
  refreshIndex(): Promise<GitResult> {
    return this.#run(['update-index', '-q', '--refresh'], { accept: [1] });
  }

  /** Git's own words tell whether the server lacks atomic pushes, so they are asked for in English. */
  push(remote: string, refspecs: readonly string[], flags: readonly string[] = []): Promise<GitResult> {
    return this.#run(['push', ...flags, '--no-follow-tags', '--', remote, ...refspecs], {
      env: { LANGUAGE: 'en' },
      // A mirror takes no refspecs. An address has no config.
      config: /^\w[\w.-]*$/.test(remote) ? [`remote.${remote}.mirror=false`] : [],
    });
  }

  /**
   * Git outlives a killed run, and takes the end of a pipe for the end of its input: `reset` with no paths resets the
   * whole index, and `tag` makes do with half a message. So the input is a file that is complete before git starts.
   */
  async #run(args: readonly string[], { input, ...call }: GitCall): Promise<GitResult> {
    const inputFile = input === undefined ? undefined : namelessFile(this.#repository.gitDir, input);
    try {
      return await runGit(this.#repository.root, args, { ...this.#call, ...call, inputFile });
    } finally {
      if (inputFile !== undefined) closeSync(inputFile);
    }
  }
}

function pathList(paths: readonly string[]): string {
  return paths.map(literal).join('\0');
}

/** The file is in git's own folder, so that a rollback doesn't depend on room in the temporary one. */
function namelessFile(gitDir: string, content: string | Buffer): number {
  const path = join(gitDir, `tagwright-input-${Math.random().toString(36).slice(2)}`);
  try {
    writing("git's input", () => writeFileSync(path, content, { flag: 'wx' }));
    return writing("git's input", () => openSync(path, 'r'));
  } finally {
    whenFree(path, () => rmSync(path, { force: true }));
  }
}
