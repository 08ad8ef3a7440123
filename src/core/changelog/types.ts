import type { Commit, Note } from '../commits/types.js';

export interface CommitGroup {
  title: string;
  commits: Commit[];
}

export interface NoteGroup {
  title: string;
  icon?: string;
  notes: (Note & { commit: Commit })[];
}

/** What a template sees. docs/changelog.md describes each value. */
export interface TemplateContext {
  version?: string;
  date?: string;
  previousTag?: string;
  currentTag?: string;
  host?: string;
  owner?: string;
  repository?: string;
  repoUrl?: string;
  compareUrl?: string;
  linkCompare?: boolean;
  linkReferences?: boolean;
  commitGroups?: CommitGroup[];
  noteGroups?: NoteGroup[];
  contributors?: string[];
  [name: string]: unknown;
}

export type Order<T> = string | string[] | ((a: T, b: T) => number) | false | null;
type Render = (context: TemplateContext) => string;

/** conventional-changelog-writer's options, of its Handlebars and its render-function generation alike. */
export interface WriterOptions {
  mainTemplate?: string;
  template?: (context: TemplateContext) => string | Promise<string>;
  headerPartial?: string | Render;
  preamblePartial?: string | Render;
  commitPartial?: string | ((context: TemplateContext, commit: Commit) => string);
  footerPartial?: string | Render;
  partials?: Record<string, string>;
  transform?:
    ((commit: Commit, context: TemplateContext, options: WriterOptions) => unknown) | Record<string, unknown>;
  finalizeContext?: (
    context: TemplateContext,
    ...rest: unknown[]
  ) => TemplateContext | Promise<TemplateContext>;
  skip?: (commit: Commit) => boolean;
  formatDate?: (date: string | Date) => string;
  groupBy?: string | false | null;
  commitGroupsSort?: Order<CommitGroup>;
  commitsSort?: Order<Commit>;
  noteGroupsSort?: Order<NoteGroup>;
  notesSort?: Order<Note>;
}
