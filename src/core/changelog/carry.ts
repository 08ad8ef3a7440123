import { fencedLines } from '../text/fences.js';
import { groupBy } from '../text/values.js';
import { withoutNumbers } from '../text/words.js';
import { hashesIn } from './hashes.js';

/** A heading, or an entry with the lines that are indented under it. */
interface Block {
  text: string;
  /** The line breaks after it. */
  gap: string;
  isHeading: boolean;
  /** The heading that it stands under, or its own text. */
  group: string;
}

/** One release's notes, with their version. */
export interface Section {
  version: string;
  text: string;
}

/**
 * Brings notes that a person has edited up to date, entry by entry. `before` and `after` are the generated notes of then and of
 * now: what those differ in is added or taken out, and all else stays as the person left it. The result is undefined
 * where an entry has to go, and may be one that they have reworded beyond recognition.
 */
export function carryEdits(edited: Section, before: string, after: Section): string | undefined {
  const [title, ...blocks] = blocksOf(edited.text);
  const [oldTitle, ...old] = blocksOf(before);
  const [newTitle, ...fresh] = blocksOf(after.text);
  if (!title || !oldTitle || !newTitle) return undefined;
  const twins = twinsIn(blocks, old);
  const alike = groupBy(old, keyOf);
  const kept = new Map(fresh.map((block) => [block, alike.get(keyOf(block))?.shift()]));
  const known = new Set(twins.values());
  const gone = [...alike.values()].flat();
  for (const block of gone.filter(({ isHeading }) => !isHeading)) {
    const twin = twins.get(block);
    const mayBeIt = (other: Block): boolean =>
      !other.isHeading && other.group === block.group && !known.has(other);
    if (twin) remove(blocks, twin);
    else if (blocks.some(mayBeIt)) return undefined;
  }
  for (const twin of gone.flatMap((block) => (block.isHeading && twins.get(block)) || []))
    if (blocks[blocks.indexOf(twin) + 1]?.isHeading ?? true) remove(blocks, twin);

  const placed = new Map([...kept].map(([block, same]) => [block, same && twins.get(same)]));
  // Someone may have added an entry that had slipped in.
  const added = fresh.filter((block) => !kept.get(block));
  const unknown = blocks.filter((block) => !known.has(block));
  for (const [block, twin] of twinsIn(unknown, added)) placed.set(block, twin);
  for (const block of added) if (!block.isHeading && !placed.get(block)) insert(blocks, block, fresh, placed);

  const isTitleEdited = withoutNumbers(title.text) !== withoutNumbers(oldTitle.text);
  const heading = isTitleEdited ? title.text.replaceAll(edited.version, after.version) : newTitle.text;
  const body = blocks.map(({ text, gap }) => text + gap).join('');
  return `${heading}${newTitle.gap.padEnd(2, '\n')}${body}`.trimEnd() + (/\n*$/.exec(after.text)?.[0] ?? '');
}

function blocksOf(notes: string): Block[] {
  const lines = notes.trim().split(/\r\n?|\n/);
  const fenced = fencedLines(lines);
  const blocks: Block[] = [];
  for (const [index, line] of lines.entries()) {
    const last = blocks.at(-1);
    const goesOn = /^\s/.test(line) || (fenced[index] && fenced[index - 1]);
    if (last && !line.trim()) last.gap += '\n';
    else if (last && goesOn) Object.assign(last, { text: last.text + last.gap + line, gap: '\n' });
    else {
      const isHeading = /^#{1,6}\s/.test(line);
      const group = isHeading ? (last ? plain(line) : '') : (last?.group ?? '');
      blocks.push({ text: line, gap: '\n', isHeading, group });
    }
  }
  return blocks;
}

/** A formatter may have changed the bullets, the escapes and the line breaks. */
function plain(text: string): string {
  return text.replace(/[\s*_\\#+-]+/g, '');
}

function keyOf({ group, text }: Block): string {
  return `${group}\n${plain(text)}`;
}

/** What has become of each generated block: the one with its text, in its own group or another, or else with its commit's hash. */
function twinsIn(edited: readonly Block[], generated: readonly Block[]): Map<Block, Block> {
  const twins = new Map<Block, Block>();
  const hashOf = ({ text }: Block): string | undefined => hashesIn(text).at(-1);
  for (const key of [keyOf, ({ text }: Block): string => plain(text), hashOf]) {
    const taken = new Set(twins.values());
    const untaken = edited.filter((block) => !taken.has(block));
    const free = groupBy(untaken, key);
    for (const block of generated.filter((each) => !twins.has(each) && key(each))) {
      const twin = free.get(key(block))?.shift();
      if (twin) twins.set(block, twin);
    }
  }
  return twins;
}

function remove(blocks: Block[], block: Block): void {
  const at = blocks.indexOf(block);
  const previous = blocks[at - 1];
  if (previous && block.gap.length > previous.gap.length) previous.gap = block.gap;
  blocks.splice(at, 1);
}

/** Puts a new entry beside its nearest neighbour that is still there, or else under its heading, which may have to come back. */
function insert(
  blocks: Block[],
  entry: Block,
  fresh: readonly Block[],
  placed: Map<Block, Block | undefined>,
): void {
  const at = fresh.indexOf(entry);
  const heading = fresh.slice(0, at).findLast(({ isHeading }) => isHeading);
  const own = heading && placed.get(heading);
  // An entry that was moved under another heading is no neighbour any more.
  const isNeighbour = (block: Block): boolean =>
    !block.isHeading &&
    block.group === entry.group &&
    placed.get(block) !== undefined &&
    (!own || placed.get(block)?.group === own.group);
  const [above, below] = [fresh.slice(0, at).findLast(isNeighbour), fresh.slice(at).find(isNeighbour)];
  const copy = { ...entry };
  const indexOf = (block: Block | undefined): number =>
    blocks.findIndex((each) => each === (block && placed.get(block)));
  const gapInList =
    fresh.find((block, index) => !block.isHeading && fresh[index + 1]?.isHeading === false)?.gap ?? '\n';
  const previous = blocks[above ? indexOf(above) : below ? -1 : indexOf(heading)];
  if (previous) {
    const next = blocks.indexOf(previous) + 1;
    const isLast = blocks[next]?.isHeading ?? true;
    copy.gap = previous.isHeading ? (isLast ? '\n\n' : gapInList) : previous.gap;
    previous.gap = previous.isHeading ? '\n\n' : gapInList;
    blocks.splice(next, 0, copy);
  } else if (below) {
    copy.gap = gapInList;
    blocks.splice(indexOf(below), 0, copy);
  } else {
    // Its group comes before that of the next generated block, whatever that one's heading has become.
    const next = indexOf(fresh.slice(at).find((block) => placed.get(block)));
    const nextHeading = blocks.slice(0, next + 1).findLastIndex(({ isHeading }) => isHeading);
    const end = next < 0 ? blocks.length : Math.max(0, nextHeading);
    for (const block of [blocks[end - 1], copy]) if (block) block.gap = '\n\n';
    const group = heading ? [{ ...heading }, copy] : [copy];
    blocks.splice(end, 0, ...group);
    if (heading) placed.set(heading, group[0]);
  }
  placed.set(entry, copy);
}
