// A team's repository in memory, and a seeded story of what the team does. Releases are planned by the pure planner, with no git.
import { createHash } from 'node:crypto';
import semver from 'semver';
import { toSettings } from '../../src/config/resolve.js';
import { CommitGraph } from '../../src/core/commits/graph.js';
import { baselineOf } from '../../src/core/facts/baseline.js';
import { skipsNumbers, tagsAboveFile } from '../../src/core/facts/foreign-tags.js';
import { packageHistory } from '../../src/core/facts/history.js';
import { tagsOf } from '../../src/core/facts/releases.js';
import { FormatUpdater } from '../../src/core/updaters/updater.js';
import { versionsFor } from '../../src/core/versioning/schemes.js';
import { npm } from '../../src/ecosystems/npm/index.js';
import { planReleases } from '../../src/plan/plan.js';
import { loadConvention } from '../../src/read/config/convention.js';

const NOW = new Date('2026-02-02');
export const OPTIONS = { noBumpWhenEmptyChanges: true, skip: { changelog: true } };
export const CHANNELS = { next: 'next', beta: 'beta' };

const member = (name) => ({ name, prefix: `${name}@`, folder: name, manifest: `${name}/package.json` });
/** In the workspace, pot needs lid. */
export const SHAPES = {
  'one package': [{ name: 'kettle', prefix: 'v', folder: '.', manifest: 'package.json' }],
  'tags only': [{ name: 'kettle', prefix: 'v', folder: '.' }],
  workspace: [member('lid'), member('pot')],
};

const convention = await loadConvention(toSettings([OPTIONS], '/'), '/', []);

export class Team {
  /** Newest first. Each has `manifests` by package name, the name of the `pkg` that it changes, and all its `ancestors`. */
  commits = [];
  tags = new Map();
  branches = new Map();

  constructor(packages) {
    this.packages = packages;
    const manifests = Object.fromEntries(
      packages.map(({ name }) => [name, { version: '1.0.0', range: name === 'pot' ? '^1.0.0' : undefined }]),
    );
    const root = this.commit('main', 'chore: start', { manifests });
    for (const { prefix } of packages) this.tags.set(`${prefix}1.0.0`, root);
    for (const branch of Object.keys(CHANNELS)) this.branches.set(branch, root);
  }

  commit(branch, message, { merged, ...more } = {}) {
    const from = [this.branches.get(branch), merged].filter(Boolean);
    const time = 1_700_000_000 + this.commits.length * 60;
    const hash = createHash('sha1').update(String(time)).digest('hex');
    const parents = from.map((parent) => parent.hash);
    const commit = {
      hash,
      parents,
      from,
      message,
      time,
      authored: time,
      manifests: from[0]?.manifests,
      ...more,
    };
    commit.ancestors = new Set([commit, ...from.flatMap(({ ancestors }) => [...ancestors])]);
    this.commits.unshift(commit);
    this.branches.set(branch, commit);
    return commit;
  }

  /** A manifest that both sides have changed is taken from the `winner`, which is 0 or 1. */
  merge(from, into, winner) {
    const sides = [into, from].map((branch) => this.branches.get(branch));
    if (sides[0].ancestors.has(sides[1])) return;
    const base = this.commits.find((commit) => sides.every(({ ancestors }) => ancestors.has(commit)));
    const manifests = Object.entries(base.manifests).map(([name, old]) => {
      const both = sides.map((side) => side.manifests[name]);
      return [name, both[winner] === old ? both[1 - winner] : both[winner]];
    });
    this.commit(into, `Merge branch '${from}'`, {
      merged: sides[1],
      manifests: Object.fromEntries(manifests),
    });
  }

  /** The package's releases that the commit contains, highest first. */
  releasesIn({ ancestors }, { prefix }) {
    const isContained = (commit) =>
      ancestors.has(commit) || (commit.from.length > 1 && commit.from.every(isContained));
    return [...this.tags]
      .filter(([name, commit]) => name.startsWith(prefix) && isContained(commit))
      .map(([name, commit]) => ({ version: name.slice(prefix.length), commit }))
      .sort((a, b) => semver.rcompare(a.version, b.version));
  }

  plan(branch) {
    return planReleases(this.#facts(this.branches.get(branch), CHANNELS[branch]));
  }

  apply(branch, { releases, edits, commitMessage }) {
    const manifests = { ...this.branches.get(branch).manifests };
    for (const { after } of edits.bump) {
      const { name, version, dependencies } = JSON.parse(after);
      manifests[name] = { version, range: dependencies?.lid };
    }
    const hasCommit = edits.bump.length > 0;
    const commit = hasCommit ? this.commit(branch, commitMessage, { manifests }) : this.branches.get(branch);
    for (const { tag } of releases) this.tags.set(tag, commit);
  }

  /** What the read stage would find. */
  #facts(tip, prerelease) {
    const isMember = this.packages.length > 1;
    const settings = toSettings([{ ...OPTIONS, prerelease }], '/');
    const packages = this.packages.map(({ name, prefix, folder, manifest }) => {
      const source = manifest && versionFile(manifest, name, tip.manifests[name]);
      return {
        ...{ name, manifestName: name, path: folder, settings, isMember, source },
        ...{ files: source ? [source] : [], passedOver: [], ecosystems: [], releaseRules: [] },
        versions: versionsFor(settings, NOW),
        tagFormat: { prefix, suffix: '' },
        changelog: { path: `/${folder}/CHANGELOG.md`, name: 'CHANGELOG.md' },
      };
    });
    const tags = Array.from(this.tags, ([name, { hash }]) => ({ name, commit: hash, object: hash })).sort(
      (a, b) => (a.name < b.name ? -1 : 1),
    );
    const history = { graph: new CommitGraph(this.commits), tip: tip.hash };
    const histories = packages.map((pkg) => {
      const commits = this.commits.filter((commit) => !isMember || commit.pkg === pkg.name);
      const baseline = baselineOf(recordsOf(pkg, tags, history.graph, tip));
      return [pkg, packageHistory(history, baseline, { convention, commits, lookalikes: [], isNew: false })];
    });
    const texts = new Map(packages.flatMap(({ files }) => files.map(({ path, text }) => [path, { text }])));
    const workspace = isMember ? workspaceOf(packages, tip.manifests.pot.range) : undefined;
    return {
      project: { settings, given: { config: {}, call: {} }, now: NOW, packages, workspace, warnings: [] },
      history: { ...history, packages: new Map(histories), shallowEdge: new Set(), ownerless: [] },
      git: { tags, hasIdentity: true },
      files: { texts, status: new Map(), followers: new Map(), stamps: new Map(), lockfiles: [] },
      uncommitted: { bumped: new Set(), generated: new Set() },
      ...{ mentions: new Map(), extraFiles: new Map(), forms: new Map(), versionsBelow: [] },
    };
  }
}

export function manifestText(name, { version, range }) {
  return `${JSON.stringify({ name, version, dependencies: range && { lid: range } }, null, 2)}\n`;
}

function versionFile(filename, name, manifest) {
  const [entry, path, text] = [{ filename }, `/${filename}`, manifestText(name, manifest)];
  const updater = new FormatUpdater(entry);
  return { entry, path, namedPath: path, origin: 'default', updater, text, version: manifest.version };
}

function recordsOf(pkg, allTags, graph, tip) {
  const tags = tagsOf(pkg, allTags);
  const isContained = graph.reachedBy(tip.hash);
  const containedTags = tags.filter(({ commit }) => isContained(graph.get(commit)));
  const records = { pkg, tags, containedTags, untagged: [] };
  const versionAt = ({ manifests }) => manifests[pkg.name].version;
  const setter = (commit) => {
    const parent = commit.from.find((each) => versionAt(each) === versionAt(tip));
    return parent ? setter(parent) : commit.hash;
  };
  const skipping = tagsAboveFile(records).filter((tag) => skipsNumbers(records, tag));
  const lineage = {
    graph,
    tip: tip.hash,
    versionsAtTags: new Map(skipping.map(({ name, commit }) => [name, versionAt(graph.get(commit))])),
    setBy: tags.some(({ version }) => version === versionAt(tip)) ? undefined : setter(tip),
  };
  return { ...records, lineage };
}

/** A range that the member doesn't fit asks for a release from the registry. */
function workspaceOf([lid, pot], range) {
  const dependency = {
    ...{ key: 'lid', target: 'lid', section: 'dependencies', range, from: pot, to: lid, writing: 'own' },
    ...{ rules: npm.workspace.dependencies, manifestFolder: 'pot' },
    manifest: { path: pot.source.path, name: pot.source.entry.filename },
  };
  const dependencies = semver.satisfies(lid.source.version, range) ? [dependency] : [];
  return { mode: 'independent', dependents: 'always', members: [lid, pot], groups: [], dependencies };
}

/** Plays one seeded story. `release` is called with the branch whenever the team releases. */
export async function play(team, seed, steps, release) {
  let state = Math.imul(seed + 1, 2654435761) >>> 0 || 1;
  const pick = (items) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)];
  };
  const lines = [];
  const anyBranch = () => pick(['main', 'main', 'main', ...Object.keys(CHANNELS), ...lines]);
  const tipOf = (branch) => team.branches.get(branch);
  const changesIn = (commits) => [...commits].filter(({ change }) => change);

  const change = (branch) => {
    const type = pick(lines.includes(branch) ? ['fix'] : ['fix', 'fix', 'feat', 'feat!', 'chore']);
    const mark = `change-${team.commits.length}-x`;
    team.commit(branch, `${type}: ${mark}`, { pkg: pick(team.packages).name, change: { type, mark } });
  };
  const revert = (branch) => {
    const { ancestors } = tipOf(branch);
    const target = pick(changesIn(ancestors).filter(({ change }) => !change.isReverted));
    if (!target) return;
    target.change.isReverted = true;
    const message = `Revert "${target.message.split('\n')[0]}"\n\nThis reverts commit ${target.hash}.`;
    team.commit(branch, message, { pkg: target.pkg });
  };
  const cherryPick = (branch) => {
    const own = new Set(changesIn(tipOf(branch).ancestors).map((commit) => commit.change));
    const original = pick(
      changesIn(team.commits).filter((each) => each.change.type === 'fix' && !own.has(each.change)),
    );
    if (!original) return;
    const { pkg, authored, hash, message } = original;
    const line = pick(['', `\n\n(cherry picked from commit ${hash})`]);
    team.commit(branch, message.split('\n')[0] + line, { pkg, authored, change: original.change });
  };
  /** Someone puts an older release's version back into the file, or on main a higher one. */
  const editByHand = (branch) => {
    const pkg = pick(team.packages);
    const { manifests } = tipOf(branch);
    const released = team.releasesIn(tipOf(branch), pkg).map(({ version }) => version);
    const higher = branch === 'main' ? [semver.inc(released[0].replace(/-.*/, ''), 'major')] : [];
    const version = pick([pick(released), ...higher]);
    if (pkg.manifest)
      team.commit(branch, 'chore: set the version', {
        manifests: { ...manifests, [pkg.name]: { ...manifests[pkg.name], version } },
      });
  };
  const openLine = () => {
    const stable = team
      .releasesIn(tipOf('main'), team.packages[0])
      .filter(({ version }) => !version.includes('-'));
    const old = stable.find(({ version }) => semver.major(version) < semver.major(stable[0].version));
    const name = old && `${semver.major(old.version)}.x`;
    if (old && !lines.includes(name)) team.branches.set(lines[lines.push(name) - 1], old.commit);
  };
  const merge = (from, into) => team.merge(from, into, pick([0, 1]));
  const actions = [
    ...Array(6).fill(() => change(anyBranch())),
    ...Array(6).fill(() => release(anyBranch())),
    ...[revert, cherryPick, cherryPick, editByHand].map((action) => () => action(anyBranch())),
    ...Array(2).fill(() => merge('main', pick(Object.keys(CHANNELS)))),
    () => merge(pick(Object.keys(CHANNELS)), 'main'),
    () => merge('next', 'beta'),
    () => lines.length && merge(pick(lines), 'main'),
    openLine,
  ];
  for (let step = 0; step < steps; step++) await pick(actions)();
}
