import { expect, test } from 'vitest';
import { expectWholeRelease, runWithFault, SCENARIOS, startingPoint } from '../support/faults.js';

test.each(SCENARIOS)(
  'a kill at %s from a %s start leaves all or nothing after the next run',
  (point, start) => {
    const repo = startingPoint(start);
    const before = repo.state();
    expect(runWithFault(repo, 'kill', point).status).toBe(null);
    // This run recovers, and is then refused.
    repo.fails('DOWNGRADE', '0.0.1');
    if (['after-tag', 'last', 'posttag'].includes(point)) expectWholeRelease(repo, start);
    else expect(repo.state()).toEqual(before);
  },
);
