import { posix } from 'node:path';
import type { Follower } from '../../core/formats/format.js';
import { spelled } from '../../core/formats/locate.js';
import type { Span } from '../../core/text/spans.js';
import { fromGemVersion, GEM_SPELLING } from './spelling.js';

/** A heading and the indented lines below it. */
const SECTION = /^([A-Z][A-Z ]*)(?:\r?\n .*)*/gm;
/** A locked version has no hyphen, so one starts the platform. */
const ENTRY = /^( +)(\S+) \((= )?(\d[^-)\s]*)(?:-[^)\s]+)?\)/dgm;

/** Only a gemspec tells the gem's `name`. Without it, the `current` version tells the gem from others in its folder. */
export function gemfileLock(name: string | undefined, current: string | undefined): Follower {
  return {
    filename: 'Gemfile.lock',
    upward: true,
    rewrite(lock, version, member) {
      const text = spelled(version, GEM_SPELLING);
      return placesOf(lock, name, current, member).map(({ start, end }) => ({ start, end, text }));
    },
  };
}

function placesOf(
  lock: string,
  name: string | undefined,
  current: string | undefined,
  member: string,
): Span[] {
  const sections = Array.from(lock.matchAll(SECTION), ({ 0: body, 1: heading, index }) => ({
    heading,
    remote: posix.join(/^ {2}remote: (.*)/m.exec(body)?.[1] ?? '', '/').replace(/^\.\/$/, ''),
    entries: Array.from(body.matchAll(ENTRY), (entry) => {
      const [start, end] = entry.indices?.[4] ?? [0, 0];
      const [, indent = '', gem, pin, locked = ''] = entry;
      return { gem, locked, isSpec: indent.length === 4, pin, start: index + start, end: index + end };
    }),
  }));
  const paths = sections.filter(({ heading }) => heading === 'PATH');
  // The version may be in lib/, so its gem is that of the nearest folder above.
  const [own] = paths
    .filter(({ remote }) => `${member}/`.startsWith(remote))
    .sort((a, b) => b.remote.length - a.remote.length);
  const specs = own?.entries.filter(({ isSpec }) => isSpec) ?? [];
  const isAlone = new Set(specs.map(({ gem }) => gem)).size === 1;
  const ours = specs.filter(({ gem, locked }) =>
    name === undefined ? isAlone || fromGemVersion(locked) === current : gem === name,
  );
  const repeats = [
    // Gems that are released together pin each other by the same constant.
    ...paths.flatMap(({ entries }) => entries.filter(({ pin }) => pin)),
    ...sections.flatMap(({ heading, entries }) => (heading === 'CHECKSUMS' ? entries : [])),
  ].filter(({ gem, locked }) => ours.some((spec) => spec.gem === gem && spec.locked === locked));
  return [...ours, ...repeats];
}
