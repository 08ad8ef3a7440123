import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KILL } from '../support/platform.js';
import { onForge } from '../support/hosted.js';
import { PROJECT, project } from '../support/repo.js';

const commit = fc.constantFrom('fix', 'feat', 'feat!', 'chore');
const job = fc.constantFrom('whole', 'whole', 'twice', 'forge down', 'push declined', 'not started');
/** Commits and their job, then perhaps a person's edit and more commits with their job, late commits whose job comes too late, and a merge with its job. */
const round = fc.record({
  commits: fc.array(commit, { minLength: 1, maxLength: 2 }),
  job,
  edit: fc.constantFrom('reword', 'delete', 'add', undefined),
  after: fc.array(commit, { maxLength: 1 }),
  late: fc.array(commit, { maxLength: 1 }),
  merge: fc.constantFrom('merge', 'squash', 'rebase', undefined),
  jobAfter: job,
});

test.each(
  fc
    .sample(fc.array(round, { minLength: 3, maxLength: 3 }), Number(process.env.RUNS ?? 4))
    .map((rounds) => [rounds]),
)('each merged version is tagged once, and no commit or edit goes unsaid, in run %#', async (rounds) => {
  const { repo, remote, forge } = await onForge(project());
  const [subjects, merged] = [[], []];
  let said = '';
  const land = (type) => {
    const subject = `change-${repo.clock}`;
    repo.land(`${type}: ${subject}`);
    if (type !== 'chore') subjects.push(subject);
  };
  const run = async (kind) => {
    if (kind === 'forge down') forge.fail(/^(POST|PATCH)/, 400, { times: Infinity });
    if (kind === 'push declined') repo.gitHook('pre-push', 'exit 1');
    for (let times = { twice: 2, 'not started': 0 }[kind] ?? 1; times > 0; times--)
      for (const command of ['publish', 'release-pr']) said += (await repo.attempt(command)).output;
    forge.mend();
    // Each job has a fresh clone.
    repo.gitHook('pre-push', 'exit 0').git('fetch', '-q', '--prune', '--prune-tags', '--force');
  };
  const isOpen = () => forge.pulls.some(({ state }) => state === 'open');
  const [written, deleted] = [new Set(), new Set()];
  const edit = (kind) => {
    const entry =
      kind &&
      isOpen() &&
      /^\* (change-\d+) .*\n/m.exec(
        forge.pulls
          .at(-1)
          .body.split('### ⚠')
          .at(-1)
          .replace(/^[^#]*/, ''),
      );
    if (!entry || !remote.git('show', 'tagwright/main:CHANGELOG.md').includes(entry[0].trim())) return;
    const [line, subject] = entry;
    const words = `words-${repo.clock}`;
    const changed = {
      reword: line.replace(subject, `${subject} ${words}`),
      delete: '',
      add: `${line}* ${words}\n`,
    };
    repo.editProposal({ 'CHANGELOG.md': (text) => text.replace(line, changed[kind]) });
    if (kind !== 'delete') return void written.add(words);
    deleted.add(subject);
    for (const earlier of line.match(/words-\d+/g) ?? []) written.delete(earlier);
  };
  const merge = (how) => {
    if (!how || !isOpen()) return;
    merged.push(repo.accept(how).version);
  };
  for (const { commits, after, late, ...each } of rounds) {
    commits.forEach(land);
    await run(each.job);
    edit(each.edit);
    after.forEach(land);
    if (after.length) await run('whole');
    late.forEach(land);
    merge(each.merge);
    await run(each.jobAfter);
  }
  await run('whole');
  merge('squash');
  await run('whole');

  const refused = (version) =>
    !remote.git('tag', '-l', `v${version}`) &&
    (said.includes(`${version} was merged, but`) || !repo.changelog.includes(`[${version}]`));
  const tagged = merged.filter((version) => !refused(version));
  expect(remote.git('tag', '--sort=version:refname').split('\n').slice(1), said).toEqual(
    tagged.map((version) => `v${version}`),
  );
  for (const version of tagged)
    expect(JSON.parse(remote.git('show', `v${version}:package.json`)).version).toBe(version);
  const isWarnedOf = (subject) =>
    said.split('\n').some((line) => line.startsWith('warning') && line.includes(subject));
  for (const subject of subjects) {
    const entries = repo.changelog.replace(/### ⚠[^#]*/g, '').split(subject).length - 1;
    if (deleted.has(subject)) expect(entries, `${subject}\n${said}`).toBe(0);
    else expect(entries === 1 || (entries === 0 && isWarnedOf(subject)), `${subject}\n${said}`).toBe(true);
  }
  for (const words of written) expect(repo.changelog.split(words).length - 1, `${words}\n${said}`).toBe(1);
  expect(said).not.toContain('BRANCH_EDITED');
  expect([forge.pulls.filter(({ state }) => state === 'open'), repo.status]).toEqual([[], '']);
});

const HOOKS = ['prerelease', 'postbump', 'postchangelog', 'postcommit'];
const POINTS = [
  'package.json',
  'CHANGELOG.md',
  ...['add', 'commit', 'update-ref', 'update-index', 'commit-tree', 'push'].flatMap((name) => [
    `before-${name}`,
    `after-${name}`,
  ]),
];

test.each([...HOOKS, ...POINTS])(
  'a kill of release-pr at %s leaves the checkout to be recovered',
  async (point) => {
    const { repo, remote, forge } = await onForge(project());
    repo.land('feat: a').write({ 'staged.txt': 'x', 'loose.txt': 'y' }).git('add', 'staged.txt');
    const state = () => ({ ...repo.state(), refs: repo.git('for-each-ref', 'refs/heads', 'refs/tags') });
    const before = state();
    if (!HOOKS.includes(point))
      repo.env = {
        ...forge.env,
        FAULT: `kill:${point}`,
        NODE_OPTIONS: `--import ${join(PROJECT, 'test/support/fault.js')}`,
      };
    expect(
      (await repo.attempt('release-pr', ...(HOOKS.includes(point) ? [`--scripts.${point}=${KILL}`] : [])))
        .status,
    ).toBe(null);
    repo.env = forge.env;
    await repo.job('release-pr');
    expect([state(), forge.pulls.length, remote.git('rev-list', '--count', 'main..tagwright/main')]).toEqual([
      before,
      1,
      '1',
    ]);
  },
);
