import { DEFINITIONS } from '../config/spellings.js';
import type { Settings } from '../config/types.js';
import { camelCase, didYouMean, kebabCase } from '../core/text/words.js';
import { LEVELS } from '../core/versioning/scheme.js';
import { warning, type Warning } from '../core/warnings.js';
import { COMMANDS, hasEffect, PLAN, type CommandLine } from './commands.js';

/** Other tools' flags that change which release is made, each with Tagwright's own. */
const OTHER_RELEASES: [RegExp, string][] = [
  [/^(?:skip|no)-?(?:git-?)?(bump|files|changelog|commit|tag)(?:-?version)?$/i, '--skip.$1'],
  [/^pre(?:-?release)?-?id$|^pre$/i, '--prerelease ID'],
  [/^(alpha|beta|rc)$/, '--prerelease $1'],
  [/^(major|minor|patch)$/, '--release-as $1'],
];

const OTHER_NAMES: [RegExp, string][] = [
  ...OTHER_RELEASES,
  [/^(?:increment|bump|new-?version)$/i, '--release-as'],
  [/^(?:d|dry|noop)$/, '--dry-run'],
  [/^V$/, '--version'],
  [/^force$/, '--tag-force'],
  [/^(?:q|quiet)$/, '--silent'],
  [/^(?:first|initial)$/, '--first-release'],
];

const OTHER_WORDS = new Map([
  ['release', ' To cut a release, give no command.'],
  ['version', ' Did you mean current, or --version?'],
  ['changelog', ' Did you mean notes?'],
]);

/** Our flag for another tool's. */
export function flagMeant(name: string, among = OTHER_RELEASES): string | undefined {
  const [pattern, meant] = among.find(([each]) => each.test(name)) ?? [];
  return pattern && meant && name.replace(pattern, meant).toLowerCase().replace(' id', ' ID');
}

/** ` Did you mean --flag?`, or nothing. */
export function suggestFlag(name: string, known: Iterable<string>): string {
  const meant = flagMeant(name, OTHER_NAMES);
  const flags = Array.from(known, (each) => `--${kebabCase(each)}`);
  return meant ? ` Did you mean ${meant}?` : didYouMean(name, flags);
}

/** The same for a word that is not a command, a level or a version. */
export function suggestWord(word: string): string {
  if (/^pre(?:major|minor|patch)$/.test(word)) return ` Did you mean --release-as ${word}?`;
  const flag =
    /^(?:alpha|beta|rc)$/.test(word) || DEFINITIONS.has(camelCase(word))
      ? suggestFlag(word, DEFINITIONS.keys())
      : '';
  if (/^v?\d+\.\d+$/.test(word)) return ` Did you mean ${word}.0?`;
  const other = [...OTHER_WORDS].find(([each]) => didYouMean(word, [each]));
  return (
    OTHER_WORDS.get(word) ?? (flag || didYouMean(word, [...COMMANDS.keys(), ...LEVELS]) || (other?.[1] ?? ''))
  );
}

/** The flags that this command has no use for. */
export function aboutForeignFlags({ name, command, options, own }: CommandLine): Warning[] {
  // A snapshot plans the next release.
  const also = 'snapshot' in own ? PLAN : [];
  const foreign = Object.keys(options).filter((each) => !hasEffect(command, each) && !also.includes(each));
  return aboutUnused(foreign, `on \`tagwright ${name}\``);
}

/** The flags that were accepted, and that won't do what they seem to. */
export function* aboutFlags(line: CommandLine, settings: Settings): Generator<Warning> {
  const { name, command, words, options } = line;
  const given = Object.keys(options);
  const among = (...names: string[]): string[] =>
    given.filter((each) => names.includes(each) && hasEffect(command, each));
  yield* aboutForeignFlags(line);
  if (settings.dryRun) yield* aboutUnused(among('interactive', 'edit'), 'in a dry run');
  if (name === undefined && !settings.publish)
    yield* aboutUnused(among('targets', 'apiUrl'), 'without --publish');
  const { skip } = settings;
  const unreleased = settings.unreleased && hasEffect(command, 'unreleased');
  const ofCommit = skip.commit
    ? among('signoff', 'noVerify', 'commitAll', 'extraFiles', ...(skip.tag ? ['sign'] : []))
    : [];
  const ofTag = skip.tag ? among('tagForce', 'aliasTags') : [];
  if (unreleased) {
    yield* aboutUnused(
      [...among('push', 'publish', 'prerelease'), ...ofCommit, ...ofTag],
      'with --unreleased',
    );
  } else {
    yield* aboutUnused(ofCommit, 'with the commit skipped');
    yield* aboutUnused(ofTag, 'with the tag skipped');
  }
  // A whole version does have an effect there: its channel decides which commits are listed.
  const level = LEVELS.find((each) => each === words[0] || each === options.releaseAs);
  if (unreleased && level)
    yield warning('UNUSED_OPTION', `The level ${level} has no effect with --unreleased.`);
  if (skip.changelog) yield* aboutUnused(among('header', 'releaseCount'), 'with the changelog skipped');
  if (words.length && name === 'bump') yield* aboutUnused(among('releaseAs'), `beside "${words[0]}"`);
  if (words.length && name === 'check') yield* aboutUnused(among('from', 'to'), 'beside a range');
  const { prerelease } = options;
  if (
    typeof prerelease === 'string' &&
    /^(?:(?:pre)?(?:major|minor|patch)$|v?\d+\.\d+\.\d)/.test(prerelease)
  ) {
    const meant = ['tagwright', name, prerelease.replace(/^pre/, ''), '--prerelease']
      .filter(Boolean)
      .join(' ');
    yield warning(
      'UNUSED_OPTION',
      `"${prerelease}" is taken as the prerelease id, so the version ends in -${prerelease}.0. Did you mean \`${meant}\`?`,
    );
  }
}

function aboutUnused(names: readonly string[], where: string): Warning[] {
  const flags = names.map((each) => `--${kebabCase(each)}`).join(', ');
  return flags
    ? [warning('UNUSED_OPTION', `${flags} ${names.length > 1 ? 'have' : 'has'} no effect ${where}.`)]
    : [];
}
