import { azure } from './azure.js';
import { bitbucket, bitbucketServer } from './bitbucket.js';
import { gitea } from './gitea.js';
import { github } from './github.js';
import { gitlab } from './gitlab.js';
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
