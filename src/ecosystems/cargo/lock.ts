import type { Located, Scalar } from '../../core/formats/format.js';
import { agreeing, atScalars, setScalar } from '../../core/formats/locate.js';
import { lockedPackages, SMALL_FILE } from '../../core/formats/syntax/lockfiles.js';
import type { Splice } from '../../core/text/spans.js';

/** A crate's own entry, and where two crates share a name, the others' dependency lists that say "name version". */
const entriesNaming = lockedPackages(/^(?:name *= *["']([^"'\n]*)|[ \t]+"([\w-]+) \d)/gm);

/** The crates of this name that have no source: each one's version, and the mentions that repeat it. */
function localCrates(lock: string, name: string): { version: Scalar; mentions: Scalar[] }[] {
  const entries = entriesNaming(lock, name);
  return entries.flatMap((entry) => {
    const version = entry.get('version');
    if (!version || entry.get('name')?.value !== name || entry.has('source')) return [];
    const mention = `${name} ${version.value}`;
    const mentions = entries.flatMap((other) => [...other.values()].filter(({ value }) => value === mention));
    return [{ version, mentions }];
  });
}

/** Where two local crates share a name, the one at version `from` is meant. A crate with a unique name follows whatever its version. */
export function rewriteLockedCrates(
  lock: string,
  names: readonly string[],
  from: string | undefined,
  to: string,
): Splice[] {
  return names.flatMap((name) =>
    localCrates(lock, name)
      .filter(({ version }, _, namesakes) => namesakes.length === 1 || version.value === from)
      .flatMap(({ version, mentions }) => [
        setScalar(version, to),
        ...mentions.map((mention) => setScalar(mention, `${name} ${to}`)),
      ]),
  );
}

/** Without its manifest, a lockfile has a version only if all its own crates agree. */
export function versionInCargoLock(text: string): Located | undefined {
  const entries = text.length <= SMALL_FILE ? entriesNaming(text, '') : undefined;
  // Cargo writes a crate's source right after its version.
  const found =
    entries?.map((entry) => String(entry.get('name')?.value)) ??
    Array.from(text.matchAll(/^name = "(.*)"\r?\nversion = .*\r?\n(?!source)/gm), ([, name = '']) => name);
  const names = [...new Set(found)];
  const versions = names.flatMap((name) => localCrates(text, name)).map(({ version }) => version);
  const located = atScalars(text, agreeing(versions, "the local crates' version"));
  if (!located) return undefined;
  return { ...located, rewrite: (version) => rewriteLockedCrates(text, names, located.version, version) };
}
