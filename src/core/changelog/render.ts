import { writeChangelog, type CommitKnownProps, type Options } from 'conventional-changelog-writer';
import type { Site } from '../../forges/site.js';
import type { Commit, Reference, TypeRule } from '../commits/types.js';
import { callOption } from '../errors.js';
import { isoDay } from '../text/dates.js';
import { alphabetically, withoutControls } from '../text/words.js';
import { creditValues, type Credit } from './credits.js';
import { BREAKING_TITLE, conventionalEntry, escaped, proseOf, transformedEntry } from './entries.js';
import { createLinkifier, labelOf, type Linkify } from './linkify.js';
import { Links, type LinkOptions } from './links.js';
import { escapeInline, escapeText } from './markdown.js';
import { conventionalOrder, sorted } from './order.js';
import { createLayout, type SharedHandlebars, type TemplateLayer } from './templates.js';
import type { TemplateContext, WriterOptions } from './types.js';

export interface Style extends LinkOptions {
  site: Site;
  layers: readonly TemplateLayer[];
  types: readonly TypeRule[];
  issuePrefixes: readonly (string | RegExp)[];
  context: TemplateContext;
  linkMentions: boolean;
  includeBody: boolean;
  timeZone: string;
  /** All commits are of the scope that the notes are about, so it isn't shown. */
  hidesScope: boolean;
  shared: SharedHandlebars;
}

/** One release, ready to be written up. */
export interface Section {
  version: string;
  date: Date;
  commits: readonly Commit[];
  previousTag?: string | undefined;
  /** Without a previous tag, compare with the oldest entry. */
  isPast?: boolean;
  currentTag?: string | undefined;
  contributors?: readonly string[] | undefined;
  /** By hash, for all of the release's commits, shown or not. */
  credits?: ReadonlyMap<string, Credit> | undefined;
  /** Packages of the same workspace that this release moves up to. */
  dependencies?: readonly { name: string; version: string }[] | undefined;
  /** Values for the templates, which the user's `context` overrides. */
  context?: TemplateContext;
}

/** The writer keeps its groups in a plain object, where a type such as `constructor` would clash. */
const GROUP_MARK = ':';

/** Renders sections in one style. conventional-changelog-writer groups; the templates lay out. */
export class Renderer {
  readonly #style: Style;
  readonly #options: WriterOptions;
  readonly #isCustomised: boolean;
  readonly #links: Links;
  readonly #linkify: Linkify;
  readonly #layout: (context: TemplateContext) => Promise<string>;

  /** Setting a writer up takes longer than writing a section, so one serves them all. */
  readonly #write: (entries: CommitKnownProps[]) => AsyncIterable<string>;
  #rendering: { section: Section; context: TemplateContext } | undefined;

  constructor(style: Style) {
    this.#style = style;
    this.#options = style.layers.reduce<WriterOptions>((merged, { options }) => ({ ...merged, ...options }), {
      ...conventionalOrder(style.types.map(({ section }) => section)),
      groupBy: 'type',
      noteGroupsSort: 'title',
      notesSort: 'text',
      formatDate: (date) => isoDay(new Date(date), style.timeZone),
    });
    this.#isCustomised = style.layers.slice(1).some(({ options }) => Object.keys(options).length > 0);
    this.#links = new Links(style.site.forge, style);
    this.#linkify = createLinkifier(this.#links, style.issuePrefixes, style.linkMentions);
    this.#layout = createLayout(style.layers, style.shared);
    this.#write = writeChangelog({}, this.#writerOptions());
  }

  /** The section's Markdown, ending in one line feed. Await it before the next call. */
  render(section: Section): Promise<string> {
    return callOption('A function that shapes the notes', async () => {
      const context = this.#contextFor(section);
      if (context.repository ?? context.repoUrl) context.linkReferences ??= true;
      const valuesOf = (credit: Credit, entry?: Commit): object =>
        creditValues(credit, this.#links, context, this.#style.linkMentions, entry);
      const firsts = [...(section.credits?.values() ?? [])].filter(({ isFirst }) => isFirst).reverse();
      const newcomers = new Map(firsts.map((credit) => [credit.author, valuesOf(credit)]));
      if (newcomers.size) context.newContributors ??= [...newcomers.values()];
      const entries: Commit[] = [];
      for (const commit of section.commits.map((each) => this.#prepared(each))) {
        const entry = this.#options.transform
          ? await transformedEntry(commit, context, this.#options)
          : conventionalEntry(commit, context, this.#style.types, this.#linkify);
        if (!entry || this.#options.skip?.(entry)) continue;
        entries.push(this.#completed(entry, context));
        const credit = section.credits?.get(commit.hash ?? '');
        if (credit) entry.credit = valuesOf(credit, entry);
      }
      if (section.isPast) context.previousTag ??= entries.at(-1)?.hash ?? undefined;
      context.compareUrl ??= this.#links.compare(context);
      context.linkCompare ??= context.compareUrl !== '';
      this.#rendering = { section, context };
      let text = '';
      for await (const chunk of this.#write(entries)) text += chunk;
      return text;
    });
  }

  #prepared(commit: Commit): Commit {
    const { hidesScope, includeBody } = this.#style;
    const entry = escaped(hidesScope ? { ...commit, scope: '' } : commit, includeBody || this.#isCustomised);
    // Only templates of the user's show the date, and a time zone takes a while to apply.
    const date = typeof commit.time === 'number' ? new Date(commit.time * 1000) : undefined;
    if (date && this.#isCustomised) entry.committerDate = this.#options.formatDate?.(date);
    return entry;
  }

  #writerOptions(): Options {
    const { finalizeContext } = this.#options;
    const options = {
      groupBy: 'group',
      // Its own sorting depends on the locale, and builds two keys for each comparison.
      commitsSort: undefined,
      noteGroupsSort: undefined,
      notesSort: undefined,
      transform: undefined,
      generateOn: null,
      ignoreReverted: false,
      // The writer's own Handlebars instance is global, so parallel runs would swap partials. Ours isn't.
      mainTemplate: '{{text}}',
      finalizeContext: async (
        { commitGroups, noteGroups }: TemplateContext,
        _options: unknown,
        ...rest: unknown[]
      ) => {
        const context = this.#withGroupsDone(
          { ...this.#rendering?.context, commitGroups, noteGroups },
          this.#rendering?.section.dependencies,
        );
        const text = await this.#layout(
          (await finalizeContext?.(context, this.#options, ...rest)) ?? context,
        );
        // The writer turns this into JSON for a debug line that nobody reads.
        return { text, toJSON: () => null };
      },
    };
    return options as unknown as Options;
  }

  #contextFor(section: Section): TemplateContext {
    const { version, date, previousTag, currentTag, contributors } = section;
    const { address, forge } = this.#style.site;
    const pathOf = (format: string | undefined): string | undefined =>
      /^{{base}}\/(.*)\/{{\w+}}/.exec(format ?? '')?.[1];
    return {
      ...address,
      repoUrl: address && [address.host, address.owner, address.repository].filter(Boolean).join('/'),
      commit: pathOf(forge.commit),
      issue: pathOf(forge.issue) ?? 'issues',
      compare: forge.compare.includes('...') ? forge.compare.split('/').slice(1, -1).join('/') : 'compare',
      date: this.#options.formatDate?.(date),
      isPatch: /^\d+\.\d+\.[1-9]/.test(version),
      previousTag,
      currentTag,
      contributors: contributors?.map((name) => escapeInline(withoutControls(name))).sort(alphabetically),
      ...section.context,
      ...this.#style.context,
      version,
    };
  }

  /** Adds what the built-in templates need, whichever transform made the entry. */
  #completed(entry: Commit, context: TemplateContext): Commit {
    const title = entry[this.#options.groupBy || ''];
    const linked = (entry.references ?? []).map((reference: Reference) =>
      Object.assign({}, reference, {
        label: labelOf(reference),
        url: context.linkReferences === false ? '' : this.#links.issue(context, reference),
      }),
    );
    entry.notes ??= [];
    entry.references = linked;
    entry.closes = linked.filter(({ action }) => action);
    entry.mentionedIssues = linked.filter(({ action }) => !action);
    entry.commitUrl = this.#links.commit(context, entry);
    entry.group = GROUP_MARK + (typeof title === 'string' || typeof title === 'number' ? title : '');
    if (this.#style.includeBody)
      entry.details = this.#linkify(escapeText(proseOf(entry), 'words\n\n'), context, 'words\n\n');
    return entry;
  }

  #withGroupsDone(context: TemplateContext, dependencies: Section['dependencies'] = []): TemplateContext {
    const { commitsSort, commitGroupsSort, notesSort, noteGroupsSort } = this.#options;
    const unsorted = (context.commitGroups ?? []).map(({ title, commits }) => ({
      title: title.slice(GROUP_MARK.length),
      commits: sorted(commits, commitsSort),
    }));
    const groups = sorted(unsorted, commitGroupsSort);
    if (dependencies.length)
      groups.push({ title: 'Dependencies', commits: dependencies.map(dependencyEntry) });
    const noteGroups = sorted(context.noteGroups ?? [], noteGroupsSort);
    for (const group of noteGroups) {
      group.notes = sorted<(typeof group.notes)[number]>(group.notes, notesSort);
      if (group.title === BREAKING_TITLE) group.icon = '⚠';
    }
    return { ...context, commitGroups: groups, noteGroups };
  }
}

function dependencyEntry({ name, version }: { name: string; version: string }): Commit {
  const subject = `update ${escapeInline(name)} to ${version}`;
  return {
    type: 'Dependencies',
    subject,
    header: subject,
    body: null,
    footer: null,
    notes: [],
    references: [],
  };
}
