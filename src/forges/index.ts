import { toArray } from '../core/text/values.js';
import { azure } from './azure.js';
import { bitbucket, bitbucketServer } from './bitbucket.js';
import type { Ci, Environment } from './forge.js';
import { gitea } from './gitea/index.js';
import { github } from './github/index.js';
import { gitlab } from './gitlab/index.js';
import { sourcehut } from './sourcehut.js';

/** The first forge that recognises a remote is taken, so the catch-all comes last. */
export const FORGES = {
  gitlab,
  gitea,
  bitbucket,
  'bitbucket-server': bitbucketServer,
  azure,
  sourcehut,
  github,
};

export type ForgeName = keyof typeof FORGES;
export const FORGE_NAMES = Object.keys(FORGES) as ForgeName[];

/** The CI that this runs in. Gitea's and Forgejo's set GitHub's variables too, and come before it. */
export function findCi(env: Environment): (Ci & { forge: ForgeName }) | undefined {
  return FORGE_NAMES.flatMap((forge) => toArray(FORGES[forge].ci?.(env)).map((ci) => ({ ...ci, forge })))[0];
}
