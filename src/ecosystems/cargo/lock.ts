import type { Located } from '../../formats/format.js';
import { agreeing, atScalars, setScalar } from '../../formats/locate.js';
import { lockedPackages } from '../../formats/syntax/toml.js';
import { rememberLast } from '../../text/lazy.js';
import type { Splice } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';

/** A lockfile's own crates, those without a source: each one's version, and the mentions that repeat it. */
const localCrates = rememberLast((lock) => {
  const entries = lockedPackages(lock);
  // Where two crates share a name, the others' dependency lists say "name version".
  const mentions = groupBy(
    entries.flatMap((entry) =>
      [...entry].filter(([key]) => key.startsWith('dependencies.')).map(([, scalar]) => scalar),
    ),
    ({ value }) => value,
  );
  const crates = entries.flatMap((entry) => {
    const [name, version] = [String(entry.get('name')?.value), entry.get('version')];
    return version && !entry.has('source')
      ? [{ name, version, mentions: mentions.get(`${name} ${version.value}`) ?? [] }]
      : [];
  });
  return groupBy(crates, ({ name }) => name);
});

/** `from` tells a crate from a local namesake. One that has its name alone follows even if the lockfile is behind. */
export function rewriteLockedCrates(
  lock: string,
  names: readonly string[],
  from: string | undefined,
  to: string,
): Splice[] {
  return names.flatMap((name) =>
    (localCrates(lock).get(name) ?? [])
      .filter(({ version }, _, namesakes) => namesakes.length === 1 || version.value === from)
      .flatMap(({ version, mentions }) => [
        setScalar(version, to),
        ...mentions.map((mention) => setScalar(mention, `${name} ${to}`)),
      ]),
  );
}

/** Without its manifest, a lockfile has a version only if all its own crates agree. */
export function versionInCargoLock(text: string): Located | undefined {
  const crates = localCrates(text);
  const versions = [...crates.values()].flat().map(({ version }) => version);
  const located = atScalars(text, agreeing(versions, "the local crates' version"));
  return (
    located && {
      ...located,
      rewrite: (version) => rewriteLockedCrates(text, [...crates.keys()], located.version, version),
    }
  );
}
