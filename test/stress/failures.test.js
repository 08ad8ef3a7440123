import { expect, test } from 'vitest';
import { expectWholeRelease, runWithFault, SCENARIOS, startingPoint } from '../support/faults.js';

test.each(SCENARIOS)('a failure at %s from a %s start leaves all or nothing', (point, start) => {
  const repo = startingPoint(start);
  const before = repo.state();
  const { status, stderr } = runWithFault(repo, 'fail', point);
  expect(status).toBe(1);
  if (point === 'posttag' || point === 'last') {
    expect(stderr).toContain('the release of v1.1.0 stands');
    expectWholeRelease(repo, start);
  } else {
    expect(stderr).toContain('Rolled back the release of v1.1.0');
    expect(repo.state()).toEqual(before);
  }
});
