import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { folder } from '../support/repo.js';
import { CHANNELS, manifestText, OPTIONS, play, SHAPES, Team } from '../support/team.js';

const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 3) }, (_, seed) => seed);
const marksIn = (notes) => notes.match(/change-\d+-x/g)?.sort();

/** Writes the team's commits into real git as they are needed, and gives each one's id. */
function mirror(repo, { packages }) {
  const ids = new Map();
  const isWorkspace = packages.length > 1;
  const idOf = (commit) => {
    if (ids.has(commit.hash)) return ids.get(commit.hash);
    const parents = commit.from.map(idOf);
    const files = { '.versionrc': JSON.stringify({ ...OPTIONS, workspaces: isWorkspace }) };
    if (isWorkspace) files['package.json'] = '{ "private": true, "workspaces": ["*"] }';
    for (const { name, manifest, folder } of packages) {
      if (manifest) files[manifest] = manifestText(name, commit.manifests[name]);
      for (const each of commit.ancestors) if (each.pkg === name) files[`${folder}/${each.hash}`] = '';
    }
    repo.git('rm', '-rqf', '--ignore-unmatch', '.');
    repo.write(files).git('add', '-A');
    const message = commit.message.replace(/[0-9a-f]{40}/, (hash) => ids.get(hash));
    const env = {
      ...process.env,
      GIT_AUTHOR_DATE: `${commit.authored} +0000`,
      GIT_COMMITTER_DATE: `${commit.time} +0000`,
    };
    const args = [
      'commit-tree',
      repo.git('write-tree'),
      '-m',
      message,
      ...parents.flatMap((id) => ['-p', id]),
    ];
    return ids
      .set(commit.hash, execFileSync('git', args, { cwd: repo.dir, env, encoding: 'utf8' }).trim())
      .get(commit.hash);
  };
  return { ids, idOf };
}

test.each(Object.keys(SHAPES).flatMap((shape) => SEEDS.map((seed) => [shape, seed])))(
  'on real git, %s with the seed %i gets the releases that the planner gives in memory',
  async (shape, seed) => {
    const [repo, team] = [folder().init(), new Team(SHAPES[shape])];
    const { ids, idOf } = mirror(repo, team);
    for (const [name, commit] of team.tags) repo.git('tag', name, idOf(commit));
    await play(team, seed, 40, async (branch) => {
      team.commits.toReversed().forEach(idOf);
      repo.git('checkout', '-qf', '-B', branch, idOf(team.branches.get(branch)));
      const flags = CHANNELS[branch] ? ['--prerelease', CHANNELS[branch]] : [];
      const plan = await team.plan(branch);
      if (plan.refusals.length) return void repo.refuses(plan.refusals[0].error.code, ...flags);
      const { releases } = JSON.parse(repo.ok('--json', ...flags).stdout);
      const described = ({ tag, notes }) => [tag, marksIn(notes)];
      expect(releases.map(described)).toEqual(plan.releases.map(described));
      team.apply(branch, plan);
      ids.set(team.branches.get(branch).hash, repo.head);
    });
    expect(repo.git('tag').split('\n')).toEqual([...team.tags.keys()].sort());
    expect(team.tags.size).toBeGreaterThan(team.packages.length);
  },
);
