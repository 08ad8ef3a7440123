import semver from 'semver';
import { expect, test } from 'vitest';
import { CHANNELS, play, SHAPES, Team } from '../support/team.js';

const HISTORIES = Number(process.env.RUNS ?? 700);
const LEVELS = { 'feat!': 'major', feat: 'minor', fix: 'patch' };

/** The package's features and fixes that a commit contains, each once however often it was picked. */
function changesIn({ ancestors }, name) {
  const own = [...ancestors].filter(({ pkg, change }) => pkg === name && change?.type in LEVELS);
  return new Set(own.map(({ change }) => change));
}

/** What the version rules say of one package on a branch, from the commits and tags alone. */
function expectationsOf(team, branch, pkg) {
  const tip = team.branches.get(branch);
  const releases = team.releasesIn(tip, pkg);
  const channelOf = ({ version }) => semver.prerelease(version)?.[0];
  const base = releases.find((release) => !channelOf(release));
  const previous = releases.find((release) => [undefined, CHANNELS[branch]].includes(channelOf(release)));
  const since = ({ commit }) => {
    const released = changesIn(commit, pkg.name);
    return [...changesIn(tip, pkg.name)].filter((change) => !released.has(change) && !change.isReverted);
  };
  return { base, highest: releases[0], sinceBase: since(base), news: since(previous), previous };
}

function problemsOf(team, branch, plan) {
  const problems = [];
  const need = (holds, text) => holds || problems.push(text);
  for (const pkg of team.packages) {
    const { base, highest, previous, sinceBase, news } = expectationsOf(team, branch, pkg);
    const release = plan.releases.find((each) => each.pkg.name === pkg.name);
    need(release || news.length === 0, `${pkg.name} has new changes, and no release`);
    if (!release) continue;
    const { version, tag, notes } = release;
    const core = version.replace(/-.*/, '');
    need(semver.gt(version, base.version), `${tag} is not above ${base.version}`);
    need(semver.gte(core, highest.version), `${tag} is below the prerelease ${highest.version}`);
    need(semver.prerelease(version)?.[0] === CHANNELS[branch], `${tag} is in the wrong channel`);
    for (const { type, mark } of sinceBase)
      need(semver.gte(core, semver.inc(base.version, LEVELS[type])), `${tag} is too low for ${mark}`);
    const entries = notes.replace(/### ⚠[^#]*/, '').match(/change-\d+-x/g) ?? [];
    for (const { mark } of news)
      need(entries.filter((entry) => entry === mark).length === 1, `${tag} doesn't list ${mark} once`);
    for (const { mark, isReverted } of changesIn(previous.commit, pkg.name))
      need(isReverted || !entries.includes(mark), `${tag} lists ${mark} again`);
  }
  return problems;
}

test.each(Object.entries(SHAPES))(
  `the version rules hold in ${HISTORIES} histories of %s`,
  async (_, packages) => {
    const counts = { releases: 0, stale: 0, refused: 0 };
    for (let seed = 0; seed < HISTORIES; seed++) {
      const team = new Team(packages);
      await play(team, seed, 40, async (branch) => {
        const plan = await team.plan(branch);
        const problems = problemsOf(team, branch, plan);
        const isTaken = plan.releases.some(({ tag }) => team.tags.has(tag));
        const refused = plan.refusals.map(({ error }) => error.code);
        if (isTaken !== refused.includes('TAG_EXISTS'))
          problems.push('a tag would move, or none is in the way');
        // A version that was set by hand may be one that another branch has released.
        problems.push(...refused.filter((code) => !['TAG_EXISTS', 'TAG_NOT_ANCESTOR'].includes(code)));
        if (refused.length) counts.refused++;
        else if (plan.releases.length) {
          const linked = ({ lid, pot }) => !pot || semver.satisfies(lid.version, pot.range);
          const wasLinked = linked(team.branches.get(branch).manifests);
          team.apply(branch, plan);
          const { manifests } = team.branches.get(branch);
          if (wasLinked && !linked(manifests)) problems.push("pot's range has lost lid");
          for (const { pkg, version } of plan.releases)
            if (pkg.source && manifests[pkg.name].version !== version) problems.push('a file is left behind');
          if ((await team.plan(branch)).releases.length) problems.push('a second run releases again');
          counts.releases++;
          counts.stale += plan.notices.length;
        }
        if (problems.length) expect(problems, `seed ${seed}, on ${branch}`).toEqual([]);
      });
    }
    expect(counts.releases).toBeGreaterThan(HISTORIES * 3);
    expect(counts.refused).toBeLessThan(counts.releases / 10);
    expect(counts.stale > 0).toBe(packages[0].manifest !== undefined);
  },
);
