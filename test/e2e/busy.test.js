import { expect, test } from 'vitest';
import { project } from '../support/repo.js';

const PRELOAD = `--import ${new URL('../support/busy.js', import.meta.url)}`;
const FAIL_ONCE_BUSY = ['--scripts.pretag', 'echo > ../busy && exit 3'];

function withBusy(fault) {
  const repo = project().change('feat: a');
  repo.env = { NODE_OPTIONS: PRELOAD, BUSY: fault };
  return repo;
}

test.each(['EBUSY:20:CHANGELOG.md', 'EPERM:20:journal.json', 'EACCES:20:last', 'EBUSY:Infinity:.lock'])(
  'a release goes through %s',
  (fault) => {
    const repo = withBusy(fault).write({ '../busy': '' });
    repo.cuts('1.1.0');
    expect(repo.status).toBe('');
  },
);

test('a file that stays busy is named, and the release is rolled back', () => {
  const repo = withBusy('EBUSY:Infinity:CHANGELOG.md').write({ '../busy': '' });
  expect(repo.refuses('WRITE_FAILED')).toMatch(/CHANGELOG\.md: another program has it open[^]*hint: Close/);
});

test('a rollback waits for a busy file', () => {
  expect(withBusy('EPERM:20:package.json').refuses('HOOK_FAILED', ...FAIL_ONCE_BUSY)).toContain(
    'Rolled back',
  );
});

test('a rollback that a busy file stops is finished by the next run', () => {
  const repo = withBusy('EBUSY:Infinity:package.json');
  expect(repo.fails('RECOVERY_FAILED', ...FAIL_ONCE_BUSY)).toContain('another program has it open');
  repo.env = {};
  repo.cuts('1.1.0');
  expect(repo.status).toBe('');
});
