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
}
