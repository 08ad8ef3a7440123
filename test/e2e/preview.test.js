import { expect, test } from 'vitest';
import { project } from '../support/repo.js';

const preview = (repo, ...args) => JSON.parse(repo.ok('preview', '--json', ...args).stdout);

test('a branch that is behind counts from what its base has released, and nothing is written', () => {
  const repo = project();
  repo.git('branch', 'topic');
  repo.change('feat: add whistle').ok();
  repo.switch('topic').write({ lid: '' }).commit('fix: seal lid');
  const objects = repo.git('count-objects');
  const { stdout, stderr } = repo.ok('preview', '--json');
  const { releases, text } = JSON.parse(stdout);
  expect(stderr).toBe('');
  expect(releases).toMatchObject([{ previousVersion: '1.1.0', version: '1.1.1' }]);
  expect(text).toContain('seal lid');
  expect(text).not.toContain('whistle');
  const squashed = preview(repo, '--title', 'feat: add lid');
  expect(squashed.releases[0].version).toBe('1.2.0');
  expect(squashed.text).toContain(repo.git('rev-parse', '--short=7', 'HEAD'));
  expect(squashed.text).not.toContain('seal lid');
  expect(preview(repo, '--title', 'Lid')).toMatchObject({
    released: false,
    problems: [expect.stringContaining("isn't conventional")],
  });
  expect([repo.git('count-objects'), repo.git('status', '--porcelain')]).toEqual([objects, '']);
});

test("the CI names the base and the title, the base's rules hold, and no hook runs", () => {
  const repo = project();
  repo.config({ branches: { next: { prerelease: 'next' } }, scripts: { prerelease: 'exit 1' } });
  repo.commit('chore: set up').git('branch', 'next');
  repo.switch('-c', 'topic').change('fix: seal lid');
  expect(preview(repo)).toMatchObject({ released: false, problems: [expect.stringContaining('main')] });
  repo.env = {
    GITLAB_CI: 'true',
    CI_MERGE_REQUEST_IID: '3',
    CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'next',
    CI_MERGE_REQUEST_TITLE: 'Draft: feat: add lid',
  };
  expect(preview(repo).releases[0].version).toBe('1.1.0-next.0');
  expect(preview(repo, '--title', '(Draft) feat: add lid').problems).toEqual([]);
  expect(preview(repo, '--title=').releases[0].version).toBe('1.0.1-next.0');
});
