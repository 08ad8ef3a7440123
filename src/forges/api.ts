import { ReleaseError } from '../core/errors.js';
import type { MergedPull, Origins } from './origins.js';

/** All that is known of one forge's API. It reaches the network only through the `Http` that it is given. */
export interface ForgeApi {
  title: string;
  /** The API of each host that anyone can use. */
  publicApis: Record<string, string>;
  /** How an API's address ends on a server of one's own. */
  apiPath: string;
  /** The hosts whose API has no such path. */
  apiHosts?: RegExp;
  /** The variables that may hold a token, the strongest first. */
  tokens(place: { isOwnCi: boolean; isOtherCi: boolean; isOwnServer: boolean }): string[];
  /** A sentence on what a token must be allowed, for when the forge denies a request. */
  permissions: string;
  /** What a token needs to read pull requests. */
  readScope: string;
  headers(token: string, variable: string): Record<string, string>;
  writesPerMinute?: number;
  writesPerHour?: number;
  /** In characters. */
  longestRelease: number;
  longestRequest: number;
  hasDrafts: boolean;
  /** Why the forge would refuse an asset of this size, if it would. */
  sizeProblem?(bytes: number): string | undefined;
  /** A file's name as the forge will keep it. */
  assetName(name: string): string;
  comments(http: Http, repository: string): Comments;
  releases(http: Http, repository: string): Releases;
  pullRequests(http: Http, repository: string): PullRequests;
  /** Makes a commit that no branch has, for the forge to sign. */
  signedCommit?(http: Http, repository: string, wanted: WantedCommit): Promise<MadeCommit>;
  origins(http: Http, repository: string): Origins;
}

export interface Http {
  /** The API's address. */
  root: string;
  /** How many requests other than GET it has sent in the last hour. */
  readonly recentWrites: number;
  /** Undefined for a 404. */
  get<T>(path: string): Promise<T | undefined>;
  /** Every page of a list, or only the first `mostPages`. */
  list<T>(path: string, mostPages?: number): Promise<T[]>;
  wait(milliseconds: number): Promise<void>;
  /** `path` may be a whole address that the API has named. */
  send<T>(method: 'POST' | 'PUT' | 'PATCH' | 'DELETE', path: string, request?: Request<T>): Promise<T>;
}

export interface Request<T> {
  json?: object;
  file?: Asset;
  /** Sends the file as this field of a form. */
  field?: string | undefined;
  /** It is called when the answer is lost or unclear, or says that what the request creates exists already. */
  findCreated?: () => Promise<T | undefined>;
}

export interface Asset {
  name: string;
  path: string;
  size: number;
  sha256(): Promise<string>;
}

export interface WantedRelease {
  tag: string;
  /** The package's name. */
  name: string;
  version: string;
  body: string;
  isPrerelease: boolean;
  isLatest: boolean;
  staysDraft: boolean;
  /** This run has pushed the tag. */
  isTagNew: boolean;
  assets: Asset[];
}

export interface FoundRelease {
  url: string | undefined;
  isDraft: boolean;
  /** No asset can be added any more. */
  isLocked?: boolean;
  /** It is a draft that the forge publishes when its tag is pushed. */
  comesOutOnPush?: boolean;
  /** The names of the assets that are whole. A name that the forge has twice is here twice. */
  assets: string[];
}

export interface Releases {
  find(tag: string): Promise<FoundRelease | undefined>;
  /** Does what is left to do, whatever an earlier run has done. Resolves to the release's page, and to what may yet go wrong. */
  finish(wanted: WantedRelease): Promise<{ url: string | undefined; trouble?: string }>;
}

export interface PullRequest {
  number: number;
  url: string;
  title: string;
  body: string;
  base: string;
  labels: string[];
}

export interface WantedCommit {
  message: string;
  parent: string;
  parentTree: string;
  /** A file without an `entry` is deleted, and one without `bytes` is a submodule. */
  files: { path: string; entry: { mode: string; id: string } | undefined; bytes: Buffer | undefined }[];
}

export type MadeCommit = { id: string; isSigned: boolean };

export interface PullRequests {
  /** What a token must be allowed for `label`. */
  labelScope: string;
  /** The open one from a branch of this repository, into `base` or else into any branch. */
  find(head: string, base?: string): Promise<PullRequest | undefined>;
  open(
    head: string,
    base: string,
    text: Pick<PullRequest, 'title' | 'body'>,
    isDraft?: boolean,
  ): Promise<PullRequest>;
  update(number: number, text: Pick<PullRequest, 'title' | 'body'>): Promise<unknown>;
  /** Adds labels, and creates those that the repository lacks. */
  label(number: number, names: string[]): Promise<unknown>;
  close(number: number): Promise<unknown>;
}

/** A pull request or an issue. GitLab numbers the two apart. */
export interface Thread {
  kind: 'pull' | 'issue';
  number: number;
}

export interface Comments {
  /** A sentence on what a token must be allowed. */
  permissions: string;
  /** The token's own comments that start with `marker`. Anyone can write a marker, so the author decides. */
  own(thread: Thread, marker: string): Promise<{ id: number; body: string }[]>;
  /** The first line of `body` is its marker, by which it is found if the answer is lost. */
  add(thread: Thread, body: string): Promise<unknown>;
  edit(thread: Thread, id: number, body: string): Promise<unknown>;
  /** The issues of this repository that the pull request or its commits' `messages` closed, and that still are closed. */
  closedBy(pull: MergedPull, messages: readonly string[]): Promise<number[]>;
}

/** The path of a repository in GitHub's API, and in those that follow it. */
export function repositoryPath(repository: string): string {
  return `/repos/${repository.split('/').map(encodeURIComponent).join('/')}`;
}

/** A request that the forge has refused. */
export class ApiError extends ReleaseError {
  readonly status: number;

  constructor(status: number, message: string, hint: string) {
    super('FORGE_FAILED', message, { hint });
    this.status = status;
  }
}

/** Whether the token lacks the right. A forge answers 404 for what a token may not see. */
export function isDenied(error: unknown): boolean {
  return error instanceof ApiError && [401, 403, 404].includes(error.status);
}
