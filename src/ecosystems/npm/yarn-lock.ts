import { blocksIn, parseBlock } from '../../core/formats/syntax/lockfiles.js';
import type { Splice } from '../../core/text/spans.js';
import { groupBy } from '../../core/text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { isShared, OVERRIDES } from './ranges.js';

/**
 * Yarn 2 and later list a member under every range that asks for it, and an immutable install compares the file with
 * what Yarn would write. Yarn 1 doesn't list members at all.
 */
export function rewriteYarnLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  if (!/^__metadata:/m.test(lock)) return [];
  const byFolder = groupBy(
    changes.filter((change) => !isShared(change)),
    ({ manifestFolder }) => manifestFolder || '.',
  );
  const splices: Splice[] = [];
  const successors = new Map<string, Set<string>>();
  const addSuccessor = (descriptor: string, range: string): unknown =>
    successors.set(descriptor, (successors.get(descriptor) ?? new Set<string>()).add(range));
  const stillAsked = new Set<string>();
  const { members, others } = entriesOf(lock, new Set(changes.map(({ key }) => key)));
  for (const descriptor of others) stillAsked.add(descriptor);

  for (const { leaves, folder } of members) {
    for (const {
      path: [field, key = ''],
      scalar,
    } of leaves) {
      if (field !== 'dependencies' && field !== 'peerDependencies') continue;
      const written = String(scalar.value);
      const range = bare(written);
      const to = byFolder
        .get(folder)
        ?.filter(({ section }) => (section === 'peerDependencies') === (field === 'peerDependencies'))
        .find((change) => change.key === key && bare(change.from) === range)
        ?.to.replace(/^npm:/, '');
      if (to !== undefined)
        splices.push({
          start: scalar.start,
          end: scalar.end,
          text: asYarnWrites(written.slice(0, -range.length) + to),
        });
      if (field !== 'dependencies') continue;
      if (to === undefined) stillAsked.add(`${key}@${range}`);
      else addSuccessor(`${key}@${range}`, to);
    }
  }
  for (const { section, key, from, to } of changes.filter(isShared)) {
    const descriptor = `${key}@${bare(from)}`;
    // A resolution takes the place of the ranges that members ask for.
    if (section === OVERRIDES) for (const asked of [successors, stillAsked]) asked.delete(descriptor);
    addSuccessor(descriptor, bare(to));
  }

  for (const { key: scalar } of members) {
    const key = String(scalar?.value);
    const descriptors = key.split(', ').flatMap((descriptor) => {
      const [, name = '', protocol = '', range = ''] = /^(.[^@]*@)(npm:)?(.*)$/.exec(descriptor) ?? [];
      const next = Array.from(successors.get(name + range) ?? [], (to) => name + protocol + to);
      return next.length && !stillAsked.has(name + range) ? next : [descriptor, ...next];
    });
    const heading = [...new Set(descriptors)].sort().join(', ');

    if (scalar && heading !== key)
      splices.push({ start: scalar.start, end: scalar.end, text: JSON.stringify(heading) });
  }
  return splices;
}

/** The members' entries, and the descriptors by which packages from the registry ask for any of `names`. */
function entriesOf(
  lock: string,
  names: ReadonlySet<string>,
): { members: (ReturnType<typeof parseBlock> & { folder: string })[]; others: string[] } {
  const [members, others]: [ReturnType<typeof entriesOf>['members'], string[]] = [[], []];
  for (const entry of blocksIn(lock)) {
    if (entry.key.includes('@workspace:')) {
      const parsed = parseBlock(lock, entry);
      const resolution = parsed.leaves.find(({ path }) => path[0] === 'resolution')?.scalar.value;
      members.push({ ...parsed, folder: /@workspace:(.*)$/.exec(String(resolution))?.[1] ?? '' });
    } else {
      const needed = blocksIn(lock, entry).flatMap((field) =>
        field.key === 'dependencies' ? blocksIn(lock, field) : [],
      );
      for (const { key, start, end } of needed.filter((each) => names.has(each.key)))
        others.push(`${key}@${bare(/: +"?(.*?)"?\s*$/.exec(lock.slice(start, end))?.[1] ?? '')}`);
    }
  }
  return { members, others };
}

function bare(range: string): string {
  return range.replace(/^npm:/, '');
}

function asYarnWrites(range: string): string {
  return /^[\w^~=<]/.test(range) && !/[,[\]{}:#]/.test(range) ? range : JSON.stringify(range);
}
