import { isRecord, toArray } from '../../../core/text/values.js';
import { PACKAGE_JSON } from '../../../ecosystems/npm/files.js';
import { branchRules, nonEmpty, type Branch, type Carried, type ImportedFile } from './imported.js';
import type { Reading } from './reading.js';
import { withReleaseRules } from './release-rules.js';
import type { Table } from './table.js';
import { LODASH, tagFormatAt, templateAt } from './templates.js';
import { foreignPreset, typesAt, USUAL_TYPES } from './type-rules.js';

const SCOPE = '@semantic-release/';
const CARRIED = ['commit-analyzer', 'release-notes-generator', 'changelog', 'git'].map(
  (name) => SCOPE + name,
);
const USUAL_PLUGINS = ['npm', 'github'].map((name) => SCOPE + name);
const MAINTENANCE_BRANCHES = '+([0-9])?(.{+([0-9]),x}).x';

const TAG = { placeholder: LODASH, names: { version: 'version' } };
const MESSAGE = {
  placeholder: LODASH,
  names: { 'nextRelease.version': 'version', 'nextRelease.gitTag': 'tag', 'nextRelease.notes': 'notes' },
};
const USUAL_MESSAGE = 'chore(release): ${nextRelease.version} [skip ci]\n\n${nextRelease.notes}';

export function semanticRelease(reading: Reading): Carried | undefined {
  reading.leaveScripts('.releaserc', 'release.config');
  const config = reading.first(
    [PACKAGE_JSON, 'release'],
    ...['', '.json', '.yaml', '.yml'].map((ending) => `.releaserc${ending}`),
  );
  if (!config) return undefined;
  for (const name of config.texts('extends')) config.leave(`the shared config ${name}`);
  // A default holds only where no shared config may have replaced it.
  const isWhole = !config.isSet('extends');
  const plugins = pluginsOf(config, isWhole);
  const [analyzer = config, notes = config, changelog, git] = CARRIED.map((name) => plugins.get(name));

  const preset = foreignPreset(config, notes.text('preset') ?? analyzer.text('preset'));
  const types =
    typesAt(notes.table('presetConfig'), 'types') ?? typesAt(analyzer.table('presetConfig'), 'types');
  const branches = config.tables(config.isSet('branches') ? 'branches' : 'branch', 'name');
  if (isWhole && branches.length === 0)
    config.leave('the default branches, with prereleases from beta and alpha and the dist-tag next');
  const infile = changelog && reading.inProject(changelog.text('changelogFile') ?? 'CHANGELOG.md');
  return {
    options: {
      tagFormat: tagFormatAt(config, 'tagFormat', TAG, isWhole ? 'v${version}' : undefined),
      infile,
      skipChangelog: (isWhole && !changelog && !reading.folder.has('CHANGELOG.md')) || undefined,
      preset,
      types: preset ? undefined : withReleaseRules(types ?? USUAL_TYPES, analyzer),
      preMajor: false,
      releaseCommitMessageFormat: git && templateAt(git, 'message', MESSAGE, USUAL_MESSAGE),
      noBumpWhenEmptyChanges: true,
      files: git && assetsOf(reading, git, infile ?? 'CHANGELOG.md'),
    },
    branches: branchRules(branches.flatMap(branchOf)),
  };
}

/** Each plugin's options. Those at the top of the config go to every plugin. */
function pluginsOf(config: Table, isWhole: boolean): Map<string, Table> {
  const plugins = new Map<string, Table>();
  const entries = config.raw('plugins') === undefined && isWhole ? USUAL_PLUGINS : config.list('plugins');
  for (const entry of entries) {
    const [name, options] = isRecord(entry)
      ? [entry.path, { ...entry, path: undefined }]
      : toArray<unknown>(entry);
    if (typeof name !== 'string') config.wrong('plugins');
    else if (CARRIED.includes(name)) plugins.set(name, config.table('plugins', options ?? {}).over(config));
    else config.leave(`the plugin ${name}`);
  }
  return plugins;
}

function assetsOf(reading: Reading, git: Table, changelog: string): ImportedFile[] | undefined {
  const filenames = git
    .list('assets')
    .flatMap((asset) => reading.expand(git.texts('assets', toArray(isRecord(asset) ? asset.path : asset))));
  return nonEmpty(filenames.filter((name) => name !== changelog).map((filename) => ({ filename })));
}

function branchOf(branch: Table, _: number, all: readonly Table[]): Branch[] {
  const name = branch.text('name');
  if (!name) return [];
  if (branch.isSet('range') && branch.raw('range') !== name) branch.leave(`the range of the branch ${name}`);
  const withName = (key: string): string | undefined => branch.text(key)?.replace('${name}', () => name);
  const id = branch.raw('prerelease') === true ? name : branch.isSet('prerelease') && withName('prerelease');
  // The first release branch publishes to `latest`, and every other to its own name. A project has main or master, not both.
  const isFirst = branch === all.find((each) => !each.isSet('prerelease') && !isMaintenance(each));
  const implied = !id && (isFirst || /^(?:main|master)$/.test(name)) ? 'latest' : name;
  const channel = branch.raw('channel') === false ? 'latest' : withName('channel') || implied;
  const ours = id || (isMaintenance(branch) && !/^\d+\.\d/.test(name) ? name : 'latest');
  // A rule with `targets.npm.tag` would turn publishing on.
  if (channel !== ours)
    branch.leave(
      `the dist-tag ${channel} of the branch ${name}, which \`targets.npm.tag\` in its rule can set`,
    );
  if (!branch.isSet('prerelease')) return [[name === MAINTENANCE_BRANCHES ? '*.x' : name]];
  // Without its id, the branch would make stable releases.
  return id && /^[\da-z.-]+$/i.test(id)
    ? [[name, id]]
    : (branch.leave(`the prerelease branch ${name}`) ?? []);
}

function isMaintenance(branch: Table): boolean {
  const name = branch.text('name') ?? '';
  return branch.isSet('range') || name === MAINTENANCE_BRANCHES || /^\d+(?:\.(?:\d+|x))?\.x$/.test(name);
}
