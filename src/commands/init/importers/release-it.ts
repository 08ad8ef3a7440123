import { PACKAGE_JSON } from '../../../ecosystems/npm/files.js';
import {
  allowedBranches,
  nonEmpty,
  type Carried,
  type ImportedFile,
  type ImportedOptions,
} from './imported.js';
import type { Reading } from './reading.js';
import type { Table } from './table.js';
import { LODASH, tagFormatAt, templateAt } from './templates.js';
import { foreignPreset, typesAt, USUAL_TYPES } from './type-rules.js';

const CHANGELOG = '@release-it/conventional-changelog';
const BUMPER = '@release-it/bumper';

const TAG = { placeholder: LODASH, names: { version: 'version', name: 'name', 'npm.name': 'name' } };
const MESSAGE = { placeholder: LODASH, names: { ...TAG.names, tagName: 'tag', changelog: 'notes' } };

export function releaseIt(reading: Reading): Carried | undefined {
  reading.leaveScripts('.release-it');
  const own = ['json', 'yaml', 'yml', 'toml'].map((ending) => `.release-it.${ending}`);
  const config = reading.first(...own, [PACKAGE_JSON, 'release-it']);
  if (!config) return undefined;
  const [git, plugins, hooks] = [config.table('git'), config.table('plugins'), config.table('hooks')];
  if (hooks.keys.length > 0) config.leave(`the hooks ${hooks.keys.join(', ')}`);
  for (const name of plugins.keys)
    if (name !== CHANGELOG && name !== BUMPER) config.leave(`the plugin ${name}`);
  for (const forge of ['github', 'gitlab'])
    if (config.table(forge).isSet('release')) config.leave(`the setting ${forge}.release`);
  if (config.table('npm').isSet('publish')) config.leave('the setting npm.publish');
  return {
    options: {
      // Without a tagName, release-it follows the latest tag.
      tagFormat: tagFormatAt(git, 'tagName', TAG),
      releaseCommitMessageFormat: templateAt(git, 'commitMessage', MESSAGE),
      ...(plugins.raw(CHANGELOG) ? changelogOptions(reading, plugins.table(CHANGELOG)) : {}),
      files: nonEmpty(
        plugins
          .table(BUMPER)
          .tables('out', 'file')
          .flatMap((out) => bumped(reading, out)),
      ),
    },
    branches: allowedBranches(git.texts('requireBranch')),
  };
}

function changelogOptions(reading: Reading, plugin: Table): ImportedOptions {
  const [given] = plugin.tables('preset', 'name');
  const preset = foreignPreset(plugin, given?.text('name'));
  return {
    infile: plugin.isSet('infile') ? reading.inProject(plugin.text('infile')) : undefined,
    skipChangelog: !plugin.isSet('infile') || undefined,
    preset,
    types: (given && typesAt(given, 'types')) ?? (preset ? undefined : USUAL_TYPES),
    preMajor: given?.flag('preMajor') ?? false,
  };
}

function bumped(reading: Reading, out: Table): ImportedFile[] {
  const mimeType = out.text('type');
  const type = /json|yaml|toml/.exec(mimeType ?? '')?.[0];
  // In other kinds of file, the path is a selector or has no meaning.
  const hasKeys = (filename: string): boolean =>
    mimeType ? !!type : /\.(?:json|ya?ml|toml)$/.test(filename);
  const keys = nonEmpty(out.texts('path')) ?? ['version'];
  return reading.expand(out.texts('file')).flatMap((filename): ImportedFile[] => {
    if (hasKeys(filename)) return keys.map((key) => ({ filename, type, key }));
    if (!/(?:ini|xml|html?)$/.test(mimeType ?? filename)) return [{ filename, lines: '' }];
    if (out.isSet('path')) out.leave(`the path ${keys.join(', ')} in ${filename}`);
    return [{ filename }];
  });
}
