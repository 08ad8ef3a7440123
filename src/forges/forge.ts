import type { ForgeApi } from './api.js';

/** A repository's place on the web, in the pieces that URL formats use. */
export interface Address {
  /** With the protocol, such as `https://github.com`. */
  host: string;
  /** All of the path but its last part. */
  owner: string;
  repository: string;
}

export interface Remote {
  hostname: string;
  /** Set for ssh remotes only. */
  sshPort: string | undefined;
  /** Without slashes at its ends and without `.git`. */
  path: string;
}

export interface Forge {
  /** The name of a forge that has no `api` to give it. */
  title?: string;
  recognises(remote: Remote): boolean;
  /** The web's host name and path, where they differ from the remote's. */
  toWeb?(remote: Remote): Partial<Remote>;
  /** URL formats. `{{base}}` is the repository's web address. Without a format there is no link. */
  commit: string;
  compare: string;
  issue?: string;
  /** For references that start with `!`. */
  mergeRequest?: string;
  user?: string;
  /** What starts a reference under a preset that doesn't say. */
  issuePrefixes?: string[];
  /** A file at a tag, with `{{tag}}` and `{{path}}`. */
  file?: string;
  /** Undefined outside this forge's CI. */
  ci?(env: Environment): Ci | undefined;
  /** Only a forge that has hosted releases and pull requests has this. */
  api?: ForgeApi;
}

export type Environment = Readonly<Record<string, string | undefined>>;

/** What a forge's own CI says of itself. */
export interface Ci {
  apiUrl: string | undefined;
  serverUrl: string | undefined;
  /** Such as `owner/name`. */
  repository: string | undefined;
  /** The branch that is built; undefined for a tag or a pull request. */
  branch: string | undefined;
  isPullRequest: boolean;
  /** The file with the job's event, where only that tells whether the pull request has been merged. */
  mergeEventFile?: string | undefined;
  request?: CiRequest;
}

/** The pull request that a job is for. */
export interface CiRequest {
  pull?: number | undefined;
  base?: string | undefined;
  title?: string | undefined;
  /** The repository that has it, where the job may run in a fork. */
  repository?: string | undefined;
  /** The file with the job's event, where only that has the title. */
  eventFile?: string | undefined;
}
