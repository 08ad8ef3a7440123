import type { TypeRule } from '../../../core/commits/types.js';
import { PYPROJECT } from '../../../ecosystems/python/layout.js';
import { branchRules, nonEmpty, type Branch, type Carried, type ImportedFile } from './imported.js';
import type { Reading } from './reading.js';
import type { Table } from './table.js';
import { tagFormatAt, templateAt } from './templates.js';
import { shown, withLevels, type Bump } from './type-rules.js';

const FORMAT = { placeholder: /\{([^{}]*)\}/g, names: { version: 'version' } };

export function pythonSemanticRelease(reading: Reading): Carried | undefined {
  const config = reading.first([PYPROJECT, 'tool', 'semantic_release']);
  if (!config) return undefined;
  const changelog = config.table('changelog');
  const parser = config.text('commit_parser') ?? 'conventional';
  if (!/conventional|angular/.test(parser)) config.leave(`the commit parser ${parser}`);
  const tagFormat = tagFormatAt(config, 'tag_format', FORMAT, 'v{version}');
  // The key has moved twice between the tool's versions.
  const infile = [changelog.table('default_templates'), changelog, config]
    .map((table) => table.text('changelog_file'))
    .find(Boolean);
  const branches = config.table('branches');
  return {
    options: {
      tagFormat,
      infile: reading.inProject(infile),
      types: typesOf(config.table('commit_parser_options')),
      preMajor:
        config.flag('allow_zero_version') !== false && config.flag('major_on_zero') === false && 'breaking',
      releaseCommitMessageFormat: templateAt(config, 'commit_message', FORMAT),
      noBumpWhenEmptyChanges: true,
      files: nonEmpty(filesOf(reading, config)),
      aliasTags:
        tagFormat && config.flag('add_partial_tags')
          ? ['{{major}}', '{{major}}.{{minor}}'].map((part) => tagFormat.replace('{{version}}', part))
          : undefined,
    },
    branches: branchRules(branches.keys.flatMap((group) => branchesOf(group, branches.table(group)))),
  };
}

/** Entries are `file:key`. Before version 8, one text could hold several, with commas between them. */
function filesOf(reading: Reading, config: Table): ImportedFile[] {
  return ['version_toml', 'version_variables', 'version_variable'].flatMap((setting) =>
    config
      .texts(setting)
      .flatMap((entries) => entries.split(','))
      .flatMap((entry) => {
        const [path, key] = entry.trim().split(':');
        const filename = reading.inProject(path);
        if (!filename) return [];
        return setting === 'version_toml' && key ? [{ filename, type: 'toml', key }] : [{ filename }];
      }),
  );
}

function typesOf(parser: Table): TypeRule[] {
  const minor = nonEmpty(parser.texts('minor_tags')) ?? ['feat'];
  const patch = nonEmpty(parser.texts('patch_tags')) ?? ['fix', 'perf'];
  const levels = new Map<string, Bump>(
    [...minor, ...patch].map((type) => [type, minor.includes(type) ? 'minor' : 'patch']),
  );
  const rules = shown(...levels.keys()).map(({ type, section }) => ({ type, section: section ?? type }));
  return withLevels(rules, levels);
}

/** `match` is a regular expression. Names, a choice of names and a closing wildcard can be said as globs. */
function branchesOf(group: string, own: Table): Branch[] {
  const match = own.text('match') ?? '(main|master)';
  const names = match
    .replace(/^\^|\$$/g, '')
    .replace(/^\((?:\?:)?(.*)\)$/, '$1')
    .split('|')
    .map((name) => name.replace(/^\*$|\.[*+]$/, '**'));
  if (!names.every((name) => /^(?:[\w/-]+|(?:[\w/-]+\/)?\*\*)$/.test(name)))
    return own.leave(`the branch group ${group}`) ?? [];
  const prerelease = own.flag('prerelease') ? own.text('prerelease_token') || 'rc' : undefined;
  return names.map((name) => [name, prerelease]);
}
