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

test('over any graph, a rebuild is the same with and without writing ahead', async () => {
  const action = fc.constantFrom(
    ...'commit commit commit commit tag tag tag prerelease branch switch merge revert pick'.split(' '),
  );
  let sections = 0;
  const steps = fc.array(fc.tuple(action, fc.nat(99)), { minLength: 30, maxLength: 40 });
  const property = fc.asyncProperty(steps, async (history) => {
    const repo = project({ files: {} });
    const [branches, commits] = [['main'], []];
    for (const [index, [action, pick]] of history.entries()) {
      const [branch, earlier] = [branches[pick % branches.length], commits[pick % commits.length]];
      const quoting = {
        revert: `Revert "${earlier?.message}"\n\nThis reverts commit ${earlier?.hash}.`,
        pick: `${earlier?.message}\n\n(cherry picked from commit ${earlier?.hash})`,
      };
      if (action === 'tag') repo.tag(`v1.${index + 1}.0`);
      else if (action === 'prerelease') repo.tag(`v1.${index + 2}.0-rc.0`);
      else if (action === 'branch') repo.switch('-c', branches[branches.push(`b${index}`) - 1]);
      else if (action === 'switch') repo.switch(branch);
      else if (action === 'merge') repo.git('merge', '--no-ff', '-m', 'Merge', branch);
      else {
        const message = (earlier && quoting[action]) || `fix: change ${index}`;
        repo.commit(message);
        commits.push({ message: message.split('\n')[0], hash: repo.git('rev-parse', 'HEAD') });
      }
    }
    const rebuilt = (...args) => repo.ok('--dry-run', '-r', '9.0.0', '--release-count', '0', ...args).stdout;
    const notes = rebuilt();
    // A context of the user's keeps any section from being written ahead.
    expect(notes).toBe(rebuilt('--context.unused=1'));
    sections += notes.match(/^## /gm).length;
  });
  await fc.assert(property, { numRuns: 8, endOnFailure: true });
  expect(sections).toBeGreaterThan(40);
});
