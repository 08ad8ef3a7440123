import * as v from 'valibot';
import type { LinkOptions } from '../core/changelog/links.js';
import { DEFAULT_TYPES } from '../core/commits/classify.js';
import { isTimeZone } from '../core/text/dates.js';
import { FORGE_NAMES } from '../forges/index.js';
import type { FinalizeVersion, WhatBump } from './callbacks.js';
import * as shapes from './shapes.js';
import { count, fields, flag, fn, path, paths, text, word, words, type Shape } from './shapes.js';

/** One option, from which its type, validation, flag, help, completion, schema and reference row all follow. */
export interface Definition<T = unknown> {
  shape: Shape<T>;
  about: string;
  default?: T;
  /** The one-letter flag. */
  short?: string;
  /** What the help calls the flag's value. In brackets, the value may be left out. */
  value?: string;
  /** Where alone the option can be given. `code` is a config module or a library call. */
  only?: 'flag' | 'config' | 'code';
  /** Holds for the run as a whole, so `packages` can't set it for one package. */
  wholeRun?: true;
  /** Left out of the help: another spelling of an option that is shown. */
  alias?: true;
}

function off(about: string, more: Partial<Definition> = {}): Definition<boolean> & { default: boolean } {
  return { ...more, about, shape: flag, default: false };
}

function on(about: string, more: Partial<Definition> = {}): Definition<boolean> & { default: boolean } {
  return { ...off(about, more), default: true };
}

/** An option whose value is a function, which only a config module or a library call can give. */
function callback<T>(about: string): Definition<T> {
  return { shape: fn<T>(), only: 'code', about };
}

const wholeRun = true;
const alias = true;

const version = {
  releaseAs: {
    shape: word,
    short: 'r',
    value: '<level|version>',
    about:
      'Release this version, or this level: major, minor, patch, premajor, preminor, prepatch or prerelease',
  },
  prerelease: {
    shape: v.union([text, flag]),
    short: 'p',
    value: '[id]',
    about: 'Make a prerelease, such as 1.1.0-alpha.0',
  },
  firstRelease: off('Release the current version as it is', { short: 'f' }),
  noBumpWhenEmptyChanges: off('Skip the release if no commit calls for one'),
  preMajor: {
    shape: v.union([flag, v.picklist(['breaking'])]),
    about: 'Count features and breaking changes one level lower',
  },
  allowDowngrade: off('Allow a version below the current one'),
  scheme: {
    shape: shapes.scheme,
    only: 'config',
    about: 'How versions are written: semver (default), calver, your own parts, or an object',
  },
  whatBump: callback<WhatBump>('(commits, context) => level, version, or null for no release'),
  finalizeVersion: callback<FinalizeVersion>('(version, context) => the version to release'),
  branches: {
    shape: shapes.branches,
    only: 'config',
    wholeRun,
    about: 'The branches that may release, by name or glob, each with options of its own',
  },
  gitTagFallback: on('Take the current version from tags when no file has one'),
} satisfies Record<string, Definition>;

const files = {
  packageFiles: {
    shape: shapes.files,
    value: '<files...>',
    about: 'Where to read the current version',
  },
  bumpFiles: {
    shape: shapes.files,
    value: '<files...>',
    about: 'Where to write the new version',
  },
  stamps: {
    shape: shapes.stamps,
    only: 'config',
    about: 'Other values to update with the version, such as a release date or a build number',
  },
} satisfies Record<string, Definition>;

const commits = {
  from: {
    shape: word,
    value: '<revision>',
    wholeRun,
    about: 'Read the commits after this revision, instead of those after the last release',
  },
  to: {
    shape: word,
    value: '<revision>',
    wholeRun,
    about: "Read the commits up to this revision (only for commands that don't commit)",
  },
  path: { shape: paths, value: '<path>', about: 'Read only the commits that change this path' },
  types: {
    shape: shapes.typeRules,
    default: DEFAULT_TYPES,
    value: '<json>',
    about: 'The commit types that the notes list, with their headings and bump levels',
  },
  expandSquashed: off("Read each conventional line of a commit's body as a change of its own"),
  overrides: {
    shape: shapes.overrides,
    only: 'config',
    about: 'Corrected messages, by commit hash',
  },
  issuePrefixes: {
    shape: shapes.issuePrefixes,
    value: '<prefixes...>',
    about: 'What starts an issue reference (default: #)',
  },
  preset: {
    shape: shapes.preset,
    value: '<name>',
    about: 'The conventional-changelog preset to use',
  },
  parserOpts: {
    shape: shapes.parserOptions,
    only: 'config',
    about: 'Options for conventional-commits-parser',
  },
  parser: { shape: shapes.parserOptions, alias, about: 'Another name for parserOpts' },
  gitRawCommitsOpts: {
    shape: shapes.commitOptions,
    only: 'config',
    about: 'Which commits to read, and which extra fields',
  },
  commits: { shape: shapes.commitOptions, alias, about: 'Another name for gitRawCommitsOpts' },
} satisfies Record<string, Definition>;

const changelog = {
  infile: { shape: path, default: 'CHANGELOG.md', short: 'i', value: '<file>', about: 'The changelog file' },
  header: { shape: text, value: '<text>', about: "Replace the changelog's title and introduction" },
  changelogHeader: { shape: text, alias, about: 'The old name of header' },
  releaseCount: {
    shape: count,
    default: 1,
    value: '<n>',
    about: 'How many of the newest sections to write; 0 rebuilds all',
  },
  unreleased: off('Only write or refresh an Unreleased section', { wholeRun }),
  promoteUnreleased: off('Move your hand-written Unreleased notes into the new section'),
  includeBody: off("Show each commit's body under its entry"),
  contributors: off('List the authors and co-authors'),
  credits: off("Ask the git host for each entry's pull request and author"),
  linkMentions: on('Link @handles to their profiles'),
  timeZone: {
    shape: v.pipe(v.string(), v.check(isTimeZone, 'expected a time zone such as Europe/Oslo')),
    default: 'UTC',
    value: '<zone>',
    about: 'The time zone of dates',
  },
  templates: {
    shape: path,
    value: '<folder>',
    about: 'A folder with your own main.hbs, header.hbs, commit.hbs or footer.hbs',
  },
  forge: {
    shape: v.picklist(FORGE_NAMES),
    value: '<kind>',
    about: 'The kind of git host, if it is self-hosted, such as gitlab or gitea',
  },
  commitUrlFormat: { shape: text, value: '<format>', about: 'The URL of a commit, with {{hash}}' },
  compareUrlFormat: {
    shape: text,
    value: '<format>',
    about: 'The URL of a comparison, with {{previousTag}} and {{currentTag}}',
  },
  issueUrlFormat: {
    shape: text,
    value: '<format>',
    about: 'The URL of an issue, with {{prefix}} and {{id}}',
  },
  userUrlFormat: { shape: text, value: '<format>', about: 'The URL of a profile, with {{user}}' },
  formatCommitUrl: callback<LinkOptions['formatCommitUrl']>('(context, commit) => URL'),
  formatCompareUrl: callback<LinkOptions['formatCompareUrl']>('(context) => URL'),
  formatIssueUrl: callback<LinkOptions['formatIssueUrl']>('(context, reference) => URL'),
  formatUserUrl: callback<LinkOptions['formatUserUrl']>('(context, user) => URL'),
  context: { shape: shapes.record, only: 'config', about: 'Extra values for the templates' },
  writerOpts: {
    shape: shapes.writerOptions,
    only: 'config',
    about: 'Templates, render functions, transform and order of the notes',
  },
  writer: { shape: shapes.writerOptions, alias, about: 'Another name for writerOpts' },
} satisfies Record<string, Definition>;

const git = {
  tagPrefix: {
    shape: text,
    default: 'v',
    short: 't',
    value: '<text>',
    about: 'What comes before the version in a tag',
  },
  tagFormat: {
    shape: shapes.tagFormat,
    value: '<format>',
    about: 'The whole tag, such as {{name}}@{{version}}; replaces tagPrefix',
  },
  aliasTags: {
    shape: v.array(word),
    value: '<formats...>',
    about: 'Moving tags for stable releases, such as latest or v{{major}}',
  },
  tagForce: off('Replace the tag if it exists'),
  releaseCommitMessageFormat: {
    shape: word,
    default: 'chore(release): {{currentTag}}',
    value: '<format>',
    about:
      'The commit and tag message, with {{version}}, {{tag}}, {{name}} and {{notes}}. {{currentTag}} is another name for {{version}}',
  },
  message: {
    shape: text,
    short: 'm',
    alias,
    about: 'The old form of releaseCommitMessageFormat, with %s for the version',
  },
  precommitMessage: on('Let the precommit hook supply the commit message', {
    wholeRun,
  }),
  sign: off('Sign the commit and the tag', { short: 's', wholeRun }),
  signoff: off('Add a Signed-off-by trailer', { wholeRun }),
  noVerify: off("Skip git's pre-commit and commit-msg hooks", { short: 'n', wholeRun }),
  commitAll: off('Commit all staged changes with the release', { short: 'a', wholeRun }),
  allowDirty: off("Release despite unstaged changes in the release's files, and commit them", { wholeRun }),
  extraFiles: {
    shape: paths,
    value: '<globs...>',
    about: 'Commit these files with the release too, such as build output',
  },
} satisfies Record<string, Definition>;

const publishing = {
  push: off("Push the branch and the release's tags", { wholeRun }),
  publish: off('Push and publish the new release', { wholeRun }),
  targets: { shape: shapes.targets, about: 'Where to publish' },
  pullRequest: {
    shape: shapes.pullRequest,
    only: 'config',
    wholeRun,
    about: 'Options for the release pull request',
  },
  apiUrl: {
    shape: word,
    value: '<url>',
    wholeRun,
    about: 'The API address of a self-hosted git host',
  },
  npmPublishHint: {
    shape: text,
    value: '<command>',
    wholeRun,
    about: 'The publish command to suggest afterwards',
  },
} satisfies Record<string, Definition>;

const workspace = {
  workspaces: {
    shape: v.union([
      flag,
      fields({
        mode: v.picklist(['independent', 'fixed']),
        dependents: v.picklist(['always', 'out-of-range', 'never']),
        groups: v.array(v.array(path)),
        private: flag,
      }),
    ]),
    wholeRun,
    about: "Work on each of a monorepo's packages",
  },
  packages: {
    shape: shapes.packages,
    only: 'config',
    wholeRun,
    about: 'Packages of any ecosystem by path, each with a name and options of its own',
  },
  package: {
    shape: paths,
    value: '<name>',
    wholeRun,
    about: 'The package to work on; may be repeated',
  },
  lernaPackage: { shape: word, value: '<name>', about: 'Find and write tags of the form name@version' },
} satisfies Record<string, Definition>;

const run = {
  dryRun: off('Show what would happen, and change nothing', { wholeRun }),
  interactive: off('Show the plan and ask before changing anything', { wholeRun }),
  edit: off("Open the notes in git's editor first", { wholeRun }),
  notesFile: { shape: path, value: '<file>', wholeRun, about: "Write the release's notes to this file too" },
  skip: {
    shape: fields({ bump: flag, files: flag, changelog: flag, commit: flag, tag: flag }),
    default: {},
    about: 'Skip a step',
  },
  scripts: { shape: shapes.hooks, default: {}, value: '<command>', about: 'The command for each hook' },
  config: {
    shape: v.union([word, v.array(word), flag]),
    short: 'c',
    value: '<files...>',
    only: 'flag',
    wholeRun,
    about: 'Read these config files too',
  },
  extends: {
    shape: words,
    only: 'config',
    about: 'Shared configs to start from',
  },
  cwd: { shape: word, value: '<folder>', only: 'flag', wholeRun, about: 'Run in this folder' },
  json: off('Print the result as JSON', { wholeRun }),
  silent: off('Print only errors. A dry run also prints the notes', { wholeRun }),
  verbose: off('Show stack traces, and diffs in a dry run', { wholeRun }),
} satisfies Record<string, Definition>;

export const GROUPS: Record<string, Record<string, Definition>> = {
  Version: version,
  Files: files,
  Commits: commits,
  Changelog: changelog,
  'Commit and tag': git,
  Publishing: publishing,
  Workspaces: workspace,
  Running: run,
};

export const OPTIONS = {
  ...version,
  ...files,
  ...commits,
  ...changelog,
  ...git,
  ...publishing,
  ...workspace,
  ...run,
};
