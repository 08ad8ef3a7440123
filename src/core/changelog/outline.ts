import { fenceTracker } from '../text/fences.js';
import { classifyHeading, mentions, type HeadingMeaning, type IsVersion } from './headings.js';

/** A heading of the changelog. Offsets are those of line starts. */
export interface Heading extends HeadingMeaning {
  level: number;
  start: number;
  /** It is part of a hand-kept Unreleased section. */
  nested?: boolean;
}

export interface Line {
  text: string;
  start: number;
}

export interface Outline {
  /** Where the text after the front matter starts. */
  bodyStart: number;
  headings: Heading[];
  /** The lines that are neither code nor comment. */
  lines: Line[];
}

const FRONT_MATTER = /^(---|\+\+\+)[ \t]*\r?\n(?:[\s\S]*?\n)??(?:\1|\.\.\.)[ \t]*(?:\r?\n|$)/;
const ANCHOR = /^<a (?:name|id)=["']?([^"'>]{0,200})["']?\s*\/?>(?:\s*<\/a>)?\s*/i;

/** Finds the headings of a changelog, and tells the releases among them. */
export function outline(text: string, isVersion: IsVersion): Outline {
  const matter = FRONT_MATTER.exec(text)?.[0] ?? '';
  // Two rules with a release between them look like front matter.
  const bodyStart = /^#+ \[?v?\d+\.\d/m.test(matter) && !/^[\w-]+ ?[:=]/m.test(matter) ? 0 : matter.length;
  const lines = proseLines(text, bodyStart);
  const headings: Heading[] = [];
  let anchor: { start: number; version: string | undefined } | undefined;
  let unreleasedLevel = Infinity;
  let inList = false;
  lines.forEach(({ text: indented, start }, index) => {
    if (!indented.trim()) return;
    // Inside a list item, an indented heading is a commit's own text.
    inList = /^ ?(?:[*+-]|\d+[.)]) /.test(indented) || (inList && indented.startsWith('  '));
    const line = inList ? indented : indented.replace(/^ {2,3}(?=#)/, '');
    const [anchorTag = '', name] = ANCHOR.exec(line) ?? [];
    const heading = headingAt(line.slice(anchorTag.length), lines[index + 1]?.text ?? '');
    const earlier = anchor;
    anchor = name === undefined ? undefined : { start, version: classifyHeading(name, 2, isVersion).version };
    if (!heading) {
      if (earlier?.version) headings.push({ kind: 'release', level: 2, ...earlier });
      return;
    }
    const { level, title } = heading;
    const place = earlier ?? anchor;
    const nested = level > unreleasedLevel;
    const found = classifyHeading(title, level, isVersion, { first: headings.length === 0, nested });
    const version = found.version ?? place?.version;
    const kind = found.kind === 'other' && version ? 'release' : found.kind;
    if (kind !== 'other' || level <= unreleasedLevel)
      unreleasedLevel = kind === 'unreleased' ? level : Infinity;
    headings.push({
      ...found,
      kind,
      version,
      level,
      nested,
      start: place?.start ?? startOfTitle(lines, index),
    });
    anchor = undefined;
  });
  if (anchor?.version) headings.push({ kind: 'release', level: 2, ...anchor });
  return {
    bodyStart,
    lines,
    headings: headings.some(({ kind }) => kind === 'release') ? headings : withBareReleases(headings, lines),
  };
}

/** In reStructuredText, a title starts at its overline, and at the labels above that. */
function startOfTitle(lines: readonly Line[], title: number): number {
  const textAt = (index: number): string => lines[index]?.text.trimEnd() ?? '';
  const hasOverline =
    /^([=\-~^*#])\1+$/.test(textAt(title + 1)) &&
    textAt(title - 1) === textAt(title + 1) &&
    !textAt(title - 2);
  let first = hasOverline ? title - 1 : title;
  for (let index = first - 1; index >= 0 && /^(?:\.\. _.*:)?$/.test(textAt(index)); index--)
    if (textAt(index)) first = index;
  return lines[first]?.start ?? 0;
}

export function isLinkDefinition({ text }: Line): boolean {
  return /^\[[^\]]+\]:\s/.test(text);
}

/** Where a heading of any shape names the version, such as one that a custom template wrote. */
export function firstMention({ lines, headings }: Outline, version: string): number | undefined {
  if (headings.some((heading) => heading.version === version)) return undefined;
  const passed = new Set(
    headings
      .filter(({ kind, numbered, nested }) => kind === 'unreleased' || numbered === false || nested)
      .map(({ start }) => start),
  );
  const isHeadingLike = (text: string): boolean => /^(?:#|[*_=]\S|<h\d|\[(?![^\]]*\]:))/.test(text);
  return lines.find(({ text, start }) => !passed.has(start) && isHeadingLike(text) && mentions(text, version))
    ?.start;
}

/** Plain-text changelogs start a release with a line such as `1.2.0 (2020-01-05)` or `**v1.2.0**`. */
function withBareReleases(headings: Heading[], lines: readonly Line[]): Heading[] {
  const bare = lines.flatMap(({ text, start }): Heading[] => {
    const version =
      /^(?:[*-] |\*\*|__|=+ )?\[?(?:version |release |v)?(\d+(?:\.\d+)+(?:-[\w.]+)?)\]?(?:\*\*|__)?(?:$|:|,| +[^a-z ])/i.exec(
        text.slice(0, 200).trimEnd(),
      )?.[1];
    return version && !/^\[[^\]]+\]:\s+\S+\//.test(text)
      ? [{ kind: 'release', level: 2, start, version }]
      : [];
  });
  return [...headings, ...bare].sort((a, b) => a.start - b.start);
}

function headingAt(line: string, next: string): { level: number; title: string } | undefined {
  const [, marks, html, title] =
    /^ ?(?:(#{1,6})(?:[ \t]|(?=[[v\d]\d*\.?\d*\.))|<h([1-6])[^>]{0,200}>)(.{0,500})/i.exec(line) ?? [];
  if (title !== undefined) return { level: marks?.length ?? Number(html), title };
  const underline =
    /^ ?([=\-~^])\1+[ \t]*$/.exec(next)?.[1] ?? /^([*#])\1{3,}$/.exec(/^ ?v?\d/.test(line) ? next : '')?.[1];
  if (!underline || !/^ ?[^\s>]/.test(line) || /^ ?(?:[*+-] |[=\-~^]{2})/.test(line)) return undefined;
  return { level: underline === '=' ? 1 : 2, title: line.slice(0, 500) };
}

function proseLines(text: string, from: number): Line[] {
  const lines: Line[] = [];
  const inFence = fenceTracker();
  const pattern = /([^\r\n]*)(?:\r\n?|\n|$)/y;
  let inComment = false;
  for (pattern.lastIndex = from; pattern.lastIndex < text.length;) {
    const start = pattern.lastIndex;
    const line = pattern.exec(text)?.[1] ?? '';
    // reStructuredText underlines a title with tildes, which would open a fence.
    const underline = /^~{4,}$/.test(line) && /^(?:version |v)?\d/i.test(lines.at(-1)?.text ?? '');
    const code: boolean = !inComment && !underline && inFence(line);
    const hidden: boolean = code || inComment || line.startsWith('<!--');
    inComment = hidden && !code && !line.includes('-->');
    lines.push({ text: hidden ? HIDDEN : line, start });
  }
  return lines;
}

/** Stands for a line of code or comment: not blank, and no heading. */
const HIDDEN = '  .';
