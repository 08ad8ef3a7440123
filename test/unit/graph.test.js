import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommitGraph } from '../../src/core/commits/graph.js';

test('a range is right in whatever order the clocks put the commits', () => {
  const commit = fc.record({ picks: fc.array(fc.nat(), { maxLength: 2 }), time: fc.nat(50) });
  const property = fc.property(
    fc.array(commit, { minLength: 2, maxLength: 25, size: 'max' }),
    fc.nat(),
    (drafts, stop) => {
      const commits = drafts.map(({ picks, time }, index) => ({
        hash: `${index}`,
        time,
        parents: index ? [...new Set(picks.map((pick) => `${pick % index}`))] : [],
      }));
      const reach = (hash, seen = new Set()) =>
        seen.has(hash)
          ? seen
          : commits[hash].parents.reduce((all, parent) => reach(parent, all), seen.add(hash));
      const [tip, floor] = [`${commits.length - 1}`, `${stop % commits.length}`];
      const graph = new CommitGraph(commits.toSorted((a, b) => b.time - a.time));
      const found = graph.between(tip, [floor]);
      expect(graph.contains(tip, floor)).toBe(reach(tip).has(floor));
      expect(found.map(({ hash }) => hash).sort()).toEqual(
        [...reach(tip)].filter((hash) => !reach(floor).has(hash)).sort(),
      );
    },
  );
  fc.assert(property, { numRuns: 500 });
});
