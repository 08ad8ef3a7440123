import { blocksIn, parseBlock, type YamlBlock } from '../../core/formats/syntax/lockfiles.js';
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
  const entries = blocksIn(lock);
  const members = entries.filter(isMember).map((entry) => parseBlock(lock, entry));
  const names = new Set(changes.map(({ key }) => key));
  const stillAsked = new Set(
    entries.flatMap((entry) => (isMember(entry) ? [] : askedBy(lock, entry, names))),
  );

  for (const { leaves } of members) {
    const resolution = leaves.find(({ path }) => path[0] === 'resolution')?.scalar.value;
    const folder = /@workspace:(.*)$/.exec(String(resolution))?.[1] ?? '';
    for (const { path, scalar } of leaves) {
      const [field, key = ''] = path;
      if (field !== 'dependencies' && field !== 'peerDependencies') continue;
      const written = String(scalar.value);
      const range = bare(written);
      const to = byFolder
        .get(folder)
        ?.filter(({ section }) => (section === 'peerDependencies') === (field === 'peerDependencies'))
        .find((change) => change.key === key && bare(change.from) === range)
        ?.to.replace(/^npm:/, '');
      const { start, end } = scalar;
      if (to !== undefined)
        splices.push({ start, end, text: asYarnWrites(written.slice(0, -range.length) + to) });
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

function isMember({ key }: YamlBlock): boolean {
  return key.includes('@workspace:');
}

/** The descriptors, such as `lid@^1.0.0`, by which a package from the registry asks for any of `names`. */
function askedBy(lock: string, entry: YamlBlock, names: ReadonlySet<string>): string[] {
  return blocksIn(lock, entry)
    .flatMap((field) => (field.key === 'dependencies' ? blocksIn(lock, field) : []))
    .filter(({ key }) => names.has(key))
    .map(
      ({ key, start, end }) => `${key}@${bare(/: +"?(.*?)"?\s*$/.exec(lock.slice(start, end))?.[1] ?? '')}`,
    );
}

function bare(range: string): string {
  return range.replace(/^npm:/, '');
}

function asYarnWrites(range: string): string {
  return /^[\w^~=<]/.test(range) && !/[,[\]{}:#]/.test(range) ? range : JSON.stringify(range);
}
