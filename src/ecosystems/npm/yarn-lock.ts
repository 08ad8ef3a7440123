import { yamlDocuments, yamlEntries, yamlScalar } from '../../formats/syntax/yaml.js';
import type { Splice } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { isShared, OVERRIDES } from './ranges.js';

/**
 * Yarn 2 and later list a member under every range that asks for it, and an immutable install compares the file with
 * what Yarn would write. Yarn 1 doesn't list members at all.
 */
export function rewriteYarnLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  if (!/^__metadata:/m.test(lock)) return [];
  const byHolder = groupBy(
    changes.filter((change) => !isShared(change)),
    ({ holder }) => holder || '.',
  );
  const splices: Splice[] = [];
  const successors = new Map<string, Set<string>>();
  const addSuccessor = (descriptor: string, range: string): unknown =>
    successors.set(descriptor, (successors.get(descriptor) ?? new Set<string>()).add(range));
  const stillAsked = new Set<string>();
  const entries = yamlEntries(yamlDocuments(lock)[0]?.contents).map((entry) => {
    const fields = yamlEntries(entry.value);
    const resolution = yamlScalar(lock, fields.find(({ key }) => key === 'resolution')?.value)?.value;
    return { ...entry, fields, folder: /@workspace:(.*)$/.exec(String(resolution))?.[1] };
  });

  for (const { fields, folder } of entries) {
    for (const field of fields.filter(({ key }) => key === 'dependencies' || key === 'peerDependencies')) {
      for (const { key, value } of yamlEntries(field.value)) {
        const scalar = yamlScalar(lock, value);
        if (!scalar) continue;
        const written = String(scalar.value);
        const range = bare(written);
        const to = byHolder
          .get(folder ?? '')
          ?.filter(({ section }) => (section === 'peerDependencies') === (field.key === 'peerDependencies'))
          .find((change) => change.key === key && bare(change.from) === range)
          ?.to.replace(/^npm:/, '');
        if (to !== undefined)
          splices.push({
            start: scalar.start,
            end: scalar.end,
            text: asYarnWrites(written.slice(0, -range.length) + to),
          });
        if (field.key !== 'dependencies') continue;
        if (to === undefined) stillAsked.add(`${key}@${range}`);
        else addSuccessor(`${key}@${range}`, to);
      }
    }
  }
  for (const { section, key, from, to } of changes.filter(isShared)) {
    const descriptor = `${key}@${bare(from)}`;
    // A resolution takes the place of the ranges that members ask for.
    if (section === OVERRIDES) for (const asked of [successors, stillAsked]) asked.delete(descriptor);
    addSuccessor(descriptor, bare(to));
  }

  for (const { key, keyNode } of entries.filter(({ folder }) => folder !== undefined)) {
    const descriptors = key.split(', ').flatMap((descriptor) => {
      const [, name = '', protocol = '', range = ''] = /^(.[^@]*@)(npm:)?(.*)$/.exec(descriptor) ?? [];
      const next = Array.from(successors.get(name + range) ?? [], (to) => name + protocol + to);
      return next.length && !stillAsked.has(name + range) ? next : [descriptor, ...next];
    });
    const heading = [...new Set(descriptors)].sort().join(', ');
    const scalar = yamlScalar(lock, keyNode);
    if (scalar && heading !== key)
      splices.push({ start: scalar.start, end: scalar.end, text: JSON.stringify(heading) });
  }
  return splices;
}

function bare(range: string): string {
  return range.replace(/^npm:/, '');
}

function asYarnWrites(range: string): string {
  return /^[\w^~=<]/.test(range) && !/[,[\]{}:#]/.test(range) ? range : JSON.stringify(range);
}
