import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../../core/errors.js';
import { defaultRemote, type GitConfig } from './config.js';
import type { Repository } from './repository.js';
import { queryList } from './run.js';

export interface Head {
  /** The full name of the current branch, or `HEAD` when it is detached. */
  ref: string;
  head: string;
}

export interface CurrentBranch extends Pick<Head, 'ref'> {
  /** The remote or address that git has been told to push it to, and its upstream there. */
  pushRemote?: string | undefined;
  upstream?: string | undefined;
  /** Its upstream has another name, and is a local branch or one of another remote. */
  tracksElsewhere?: boolean;
}

const COMMIT_ID = /^[0-9a-f]{40,64}$/;

/**
 * Starting git costs more than anything else in a small release, so the plain case is read from two files. Git answers
 * for all else: reftable, links, a branch that stands for another, and the commit of a packed branch.
 */
function plainHead({ gitDir, commonDir }: Repository): { ref: string; head?: string } | undefined {
  const read = (path: string): string => readFileSync(path, 'utf8').trimEnd();
  let ref: string | undefined;
  try {
    ref = /^ref: (refs\/heads\/[^.\s][\x21-\x7e]*)$/.exec(read(join(gitDir, 'HEAD')))?.[1];
    const head = ref && read(join(commonDir, ref));
    return ref && head && COMMIT_ID.test(head) ? { ref, head } : undefined;
  } catch (error) {
    return ref && systemCode(error) === 'ENOENT' ? { ref } : undefined;
  }
}

export async function currentRef(repository: Repository): Promise<Head['ref']> {
  return (
    plainHead(repository)?.ref ??
    (await queryList(repository.root, ['symbolic-ref', '--quiet', 'HEAD'], { accept: [1] }))[0] ??
    'HEAD'
  );
}

export async function readHead(repository: Repository): Promise<Head> {
  const plain = plainHead(repository);
  const [head = '', ref = 'HEAD'] = plain?.head
    ? [plain.head, plain.ref]
    : await queryList(repository.root, ['rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD', '--']);
  return { ref: ref.startsWith('refs/heads/') ? ref : 'HEAD', head };
}

/** A branch that is configured as `git clone` leaves it is read from its file. For any other, git is asked. */
export async function currentBranch(repository: Repository, config: GitConfig): Promise<CurrentBranch> {
  const plain = plainHead(repository)?.ref;
  const isAsCloned = (ref: string): boolean =>
    !config.values.has('remote.pushdefault') &&
    (config.tracking.get(branchName(ref)) ?? []).every(
      (value) => value === ref || value === defaultRemote(config.remotes),
    );
  if (plain && isAsCloned(plain)) return { ref: plain };

  const fields = ['refname', 'push:remotename', 'upstream:remotename', 'upstream:remoteref'];
  const format = `--format=%(if)%(HEAD)%(then)${fields.map((field) => `%(${field})`).join('%00')}%(end)`;
  const [line = 'HEAD'] = await queryList(repository.root, ['for-each-ref', format, 'refs/heads']);
  const [ref = '', pushRemote, fetchRemote, upstream] = line.split('\0');
  // A branch that tracks a local one has the remote `.`.
  const remote = (pushRemote !== '.' && pushRemote) || undefined;
  return remote && remote === fetchRemote
    ? { ref, pushRemote: remote, upstream: upstream || undefined }
    : { ref, pushRemote: remote, tracksElsewhere: Boolean(upstream) && upstream !== ref };
}

export function branchName(ref: string): string {
  return ref.replace(/^refs\/heads\//, '');
}
