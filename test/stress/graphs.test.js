import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commitAndTagVersion } from '../../dist/index.js';
import { project } from '../support/repo.js';

const step = fc.record({
  action: fc.constantFrom(
    'commit',
    'commit',
    'commit',
    'branch',
    'switch',
    'merge',
    'merge',
    'release',
    'release',
    'prerelease',
  ),
  type: fc.constantFrom('fix', 'feat', 'feat!'),
  pick: fc.nat(9),
});

test('over any graph, a line of releases lists each commit once and never takes a version twice', async () => {
  let releases = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 24, maxLength: 30 }), async (steps) => {
    const repo = project({ files: {} });
    // The model: for each branch, the changes and releases that it contains.
    const branches = [{ name: 'main', changes: new Set(), releases: new Set() }];
    const taken = new Set(['1.0.0']);
    const listedBy = new Map();
    let [here] = branches;
    for (const [index, { action, type, pick }] of steps.entries()) {
      const other = branches[pick % branches.length];
      if (action === 'commit') {
        repo.change(`${type}: change-${index}-`);
        here.changes.add(`change-${index}-`);
      } else if (action === 'branch') {
        branches.push((here = { ...structuredClone(here), name: `b${index}` }));
        repo.switch('-c', here.name);
      } else if (action === 'switch') {
        repo.switch((here = other).name);
      } else if (action === 'merge') {
        repo.git('merge', '--no-ff', '-m', 'Merge', other.name);
        for (const kind of ['changes', 'releases']) for (const item of other[kind]) here[kind].add(item);
      } else {
        const stable = action === 'release';
        const options = {
          cwd: repo.dir,
          silent: true,
          noBumpWhenEmptyChanges: true,
          skip: { changelog: true },
          prerelease: !stable && 'rc',
        };
        const result = await commitAndTagVersion(options).catch(
          (error) => void expect(error.code).toBe('TAG_EXISTS'),
        );
        if (!result?.released) continue;
        const [{ version, notes }] = result.releases;
        expect(taken).not.toContain(version);
        taken.add(version);
        releases++;
        const entries = notes.match(/change-\d+-(?= \()/g);
        const earlier = new Set(
          [...here.releases]
            .filter((each) => !stable || !each.includes('-'))
            .flatMap((each) => listedBy.get(each)),
        );
        const anywhere = new Set([...listedBy.values()].flat());
        expect(new Set(entries).size).toBe(entries.length);
        expect(entries.filter((change) => earlier.has(change) || !here.changes.has(change))).toEqual([]);
        expect(
          [...here.changes].filter((change) => !entries.includes(change) && !anywhere.has(change)),
        ).toEqual([]);
        listedBy.set(version, entries);
        here.releases.add(version);
      }
    }
  });
  await fc.assert(property, { numRuns: 12, endOnFailure: true });
  expect(releases).toBeGreaterThan(24);
});
