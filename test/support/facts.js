// Makes up what the read stage would find, so that the planning rules can be tested without git or files.
import { CommitGraph } from '../../src/core/commits/graph.js';
import { toSettings } from '../../src/config/resolve.js';
import { npm } from '../../src/ecosystems/npm/index.js';
import { baselineOf } from '../../src/core/facts/baseline.js';
import { tagsOf } from '../../src/core/facts/releases.js';
import { packageHistory } from '../../src/core/facts/history.js';
import { decideVersions } from '../../src/plan/versions/cascade.js';
import { createReader } from '../../src/read/config/convention.js';
import { versionsFor } from '../../src/core/versioning/schemes.js';

const NOW = new Date('2026-02-02');

/**
 * One package's history. `log` is oldest first: commit messages, and tags such as `v1.0.0` on the commit before.
 * `elsewhere` are tags on other branches. `version` is the manifest's; without one, tags give it.
 * At the tags in `typos`, the manifest had that version too.
 */
export function history({
  name = 'kettle',
  version,
  log = [],
  elsewhere = [],
  typos = [],
  file = name,
  isMember = false,
  ...options
}) {
  const settings = toSettings([options], '/');
  const source = version && { version, path: file, entry: { filename: 'package.json' } };
  const versions = versionsFor(settings, NOW);
  const pkg = {
    name,
    path: name,
    settings,
    isMember,
    versions,
    source,
    ecosystems: [],
    tagFormat: { prefix: 'v', suffix: '' },
  };
  const commits = [];
  const tags = elsewhere.map((tag) => ({ name: tag, commit: 'elsewhere' }));
  for (const line of ['chore: start', ...log]) {
    const parents = commits.slice(0, 1).map(({ hash }) => hash);
    if (/^v\d\S*$/.test(line)) tags.push({ name: line, commit: parents[0] });
    else commits.unshift({ hash: String(commits.length).padEnd(40, 'a'), parents, time: 0, message: line });
  }
  const graph = new CommitGraph(commits);
  const own = tagsOf(
    pkg,
    tags.sort((a, b) => (a.name < b.name ? -1 : 1)),
  );
  const baseline = baselineOf({
    pkg,
    tags: own,
    containedTags: own.filter(({ commit }) => graph.get(commit)),
    untagged: [],
    lineage: { graph, tip: commits[0].hash, versionsAtTags: new Map(typos.map((tag) => [tag, version])) },
  });
  const convention = { reader: createReader(settings) };
  return packageHistory({ graph, tip: commits[0].hash }, baseline, {
    convention,
    commits,
    lookalikes: [],
    isNew: own.length === 0,
  });
}

/** The next version of a single package; undefined when nothing is released. */
export async function nextVersion(state) {
  const [decision] = await decideVersions([history(state)], undefined, new Map());
  return decision?.version;
}

/**
 * The releases of an independent workspace, as `name@version`. Each member is at a tagged 1.0.0 unless it says
 * otherwise, has `commits` since, and `needs` others by range; a range that starts with `dev ` is for development.
 */
export async function nextReleases(members, { dependents = 'always', only, groups = [], ...shared } = {}) {
  const histories = Object.entries(members).map(([name, { commits = [], version = '1.0.0', ...own }]) =>
    history({ name, version, isMember: true, log: [`v${version}`, ...commits], ...shared, ...own }),
  );
  const named = (name) => histories.find(({ pkg }) => pkg.name === name).pkg;
  const dependencies = Object.entries(members).flatMap(([name, { needs = {} }]) =>
    Object.entries(needs).map(([target, range]) => ({
      from: named(name),
      to: named(target),
      range: range.replace('dev ', ''),
      dev: range.startsWith('dev '),

      rules: npm.workspace.dependencies,
    })),
  );
  const workspace = {
    mode: 'independent',
    dependents,
    dependencies,
    groups: groups.map((names) => names.map(named)),
    selected: only && new Set(only.map(named)),
  };
  const decisions = await decideVersions(histories, workspace, new Map());
  return decisions.map(({ pkg, version }) => `${pkg.name}@${version}`).join(' ');
}
