import { attempt } from '../../../core/text/values.js';
import { PYPROJECT } from '../../../ecosystems/python/layout.js';
import { nonEmpty, type Carried, type ImportedFile } from './imported.js';
import type { Reading } from './reading.js';
import type { Table } from './table.js';
import { tagFormatAt, templateAt } from './templates.js';
import { shown } from './type-rules.js';

const FILES = ['.cz.toml', 'cz.toml', '.cz.json', 'cz.json', '.cz.yaml', 'cz.yaml', PYPROJECT];
const PLACEHOLDER = /\$\{(\w+)\}|\$(\w+)/g;
const TAG = { placeholder: PLACEHOLDER, names: { version: 'version' } };
const MESSAGE = { placeholder: PLACEHOLDER, names: { new_version: 'version' } };
const VERSION_IN_PARTS = /\$\{?major\}?\.\$\{?minor\}?\.\$\{?patch\}?(?:\$\{?(?:pre|dev)release\}?)*/;

export function commitizen(reading: Reading): Carried | undefined {
  const config = reading.first(...FILES.map((filename) => [filename, ...sectionIn(filename)] as const));
  if (!config) return undefined;
  // A release writes the changelog, and finds the version's file, by itself.
  config.accept('update_changelog_on_bump', 'changelog_incremental', 'annotated_tag', 'version_provider');
  const rules = config.text('name') ?? 'cz_conventional_commits';
  const isConventional = rules === 'cz_conventional_commits';
  if (!isConventional) config.leave(`the commit rules ${rules}`);
  const whole = config.text('tag_format')?.replace(VERSION_IN_PARTS, () => '${version}');
  const tag = config.table('tag_format', { tag_format: whole ?? config.raw('tag_format') });
  // What follows a colon is a pattern for the lines to change.
  const files = config.texts('version_files').flatMap((entry) => {
    const [path = '', ...rest] = entry.split(':');
    const lines = rest.join(':');
    if (!attempt(() => new RegExp(lines))) return config.leave(`the pattern of ${entry}`) ?? [];
    return reading.expand([path]).map((filename) => ({ filename, lines }));
  });
  return {
    options: {
      tagFormat: tagFormatAt(tag, 'tag_format', TAG, '$version'),
      infile: reading.inProject(config.text('changelog_file')),
      types: isConventional ? shown('feat', 'fix', 'refactor', 'perf') : undefined,
      preMajor: config.flag('major_version_zero') ? 'breaking' : false,
      releaseCommitMessageFormat: templateAt(config, 'bump_message', MESSAGE),
      noBumpWhenEmptyChanges: true,
      files: nonEmpty([...ownVersion(reading, config), ...files]),
    },
  };
}

function sectionIn(filename: string): string[] {
  return filename.endsWith('.toml') ? ['tool', 'commitizen'] : ['commitizen'];
}

/** Unless another provider is named, the config itself keeps the version. */
function ownVersion(reading: Reading, config: Table): ImportedFile[] {
  const [filename] = reading.from;
  const isKept =
    config.isSet('version') && (config.text('version_provider') ?? 'commitizen') === 'commitizen';
  return filename && isKept ? [{ filename, key: [...sectionIn(filename), 'version'].join('.') }] : [];
}
