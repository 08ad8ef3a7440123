import type { TypeRule } from '../../../../core/commits/types.js';
import { commonest } from '../../../../core/text/values.js';
import { fromPackage, nonEmpty, type Carried, type ImportedOptions } from '../imported.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table.js';
import { shown, typesAt, USUAL_TYPES } from '../type-rules.js';
import { componentAt, tagFormats, type Component } from './components.js';
import { fromRoot, versionFiles } from './files.js';
import { findConfig } from './sources.js';

/** Tagwright updates the dependents in these workspaces by itself. */
const BUILT_IN_PLUGINS = ['node-workspace', 'cargo-workspace', 'maven-workspace'];

export function releasePlease(reading: Reading): Carried | undefined {
  const config = findConfig(reading);
  if (!config) return undefined;
  const listed = config.table('packages');
  const all = (nonEmpty(listed.keys) ?? ['.']).flatMap((key) => {
    const folder = reading.inProject(key || '.');
    return folder ? [componentAt(reading, folder, listed.table(key).over(config))] : [];
  });
  const plugins = config.tables('plugins', 'type');
  const groups = linkedGroups(plugins, all);
  const formats = tagFormats(all);
  const options = all.map((each, index) => ({ tagFormat: formats[index], ...optionsOf(reading, each) }));
  if (all.every(({ folder }) => folder === '.')) return { options: options[0] ?? {} };
  const shared = takeShared(options);
  const packages = Object.fromEntries(all.map(({ folder, name }, at) => [folder, { name, ...options[at] }]));
  const cascades = plugins.some((plugin) => BUILT_IN_PLUGINS.includes(plugin.text('type') ?? ''));
  const dependents = cascades ? undefined : 'never';
  return { options: shared, packages, mode: 'independent', groups, dependents };
}

/** Takes each option's commonest value out of the packages' options, unless a package lacks the option and would then inherit it. */
function takeShared(all: readonly ImportedOptions[]): ImportedOptions {
  const shared = {};
  for (const key of Object.keys(all[0] ?? {}) as (keyof ImportedOptions)[]) {
    if (key === 'files' || all.some((own) => own[key] === undefined)) continue;
    const value = commonest(all.map((own) => JSON.stringify(own[key])));
    const most = all.filter((own) => JSON.stringify(own[key]) === value);
    if (most.length < 2 && all.length > 1) continue;
    Object.assign(shared, { [key]: most[0]?.[key] });
    for (const own of most) delete own[key];
  }
  return shared;
}

function optionsOf(reading: Reading, { folder, own }: Component): ImportedOptions {
  // The first two only tell release-please where to start reading, and the others matter only with a component.
  own.accept('bootstrap-sha', 'last-release-sha', 'include-component-in-tag', 'tag-separator');
  if (own.text('changelog-type') === 'github') own.leave('the notes that GitHub generates');
  const versioning = own.text('versioning') ?? 'default';
  if (versioning !== 'default' && versioning !== 'prerelease') own.leave(`the versioning ${versioning}`);
  // Under any other versioning, `prerelease` only marks the release on GitHub.
  const isPrerelease = versioning === 'prerelease' && own.flag('prerelease');
  const changelog = own.text('changelog-path');
  const infile = changelog && reading.inProject(fromRoot(folder, changelog));
  return {
    infile: infile ? fromPackage(folder, infile) : undefined,
    skipChangelog: own.flag('skip-changelog') || undefined,
    types: typesAt(own, 'changelog-sections') ?? usualTypes(own.text('release-type')),
    preMajor: preMajorOf(own),
    prerelease: isPrerelease
      ? own.text('prerelease-type') || own.leave('prereleases without a prerelease-type')
      : undefined,
    noBumpWhenEmptyChanges: true,
    files: versionFiles(reading, folder, own),
  };
}

function preMajorOf(own: Table): ImportedOptions['preMajor'] {
  const [breaking, feature] = [own.flag('bump-minor-pre-major'), own.flag('bump-patch-for-minor-pre-major')];
  if (breaking) return feature ? true : 'breaking';
  if (feature) own.leave('bump-patch-for-minor-pre-major without bump-minor-pre-major');
  return false;
}

function usualTypes(releaseType = ''): TypeRule[] {
  if (/^(?:python|java|maven)/.test(releaseType))
    return shown('feat', 'fix', 'perf', 'deps', 'revert', 'docs');
  return releaseType === 'php' ? [...USUAL_TYPES, ...shown('chore')] : USUAL_TYPES;
}

function linkedGroups(plugins: readonly Table[], all: readonly Component[]): string[][] | undefined {
  const groups = plugins.map((plugin) => {
    const type = plugin.text('type');
    if (type === 'linked-versions') {
      plugin.accept('groupName');
      const linked = plugin.texts('components');
      return all.flatMap(({ component, name }) => (name && linked.includes(component) ? [name] : []));
    }
    if (type && !BUILT_IN_PLUGINS.includes(type)) plugin.leave(`the plugin ${type}`);
    return [];
  });
  return nonEmpty(groups.filter((names) => names.length > 1));
}
