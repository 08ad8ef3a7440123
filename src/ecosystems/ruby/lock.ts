import { posix } from 'node:path';
import type { Follower } from '../../core/formats/format.js';
import type { Splice } from '../../core/text/spans.js';
import { fromGemVersion } from './spelling.js';

/** A heading and the indented lines below it. */
const SECTION = /^([A-Z][A-Z ]*)(?:\r?\n .*)*/gm;
/** A locked version has no hyphen, so one starts the platform. */
const ENTRY = /^( +)(\S+) \((= )?(\d[^-)\s]*)(?:-[^)\s]+)?\)/dgm;

export interface LockedGem {
  /** Only a gemspec tells it. */
  name?: string | undefined;
  /** The version so far, which tells the gem from others in its folder. */
  current: string | undefined;
  spell: (version: string) => string;
}

export function gemfileLock(gem: LockedGem): Follower {
  return {
    filename: 'Gemfile.lock',
    upward: true,
    rewrite: (lock, version, member) => rewriteLock(lock, gem, gem.spell(version), member),
  };
}

function rewriteLock(lock: string, { name, current }: LockedGem, version: string, member: string): Splice[] {
  const sections = Array.from(lock.matchAll(SECTION), ({ 0: body, 1: heading, index }) => ({
    heading,
    remote: posix.join(/^ {2}remote: (.*)/m.exec(body)?.[1] ?? '', '/').replace(/^\.\/$/, ''),
    entries: Array.from(body.matchAll(ENTRY), (entry) => {
      const [start, end] = entry.indices?.[4] ?? [0, 0];
      const [, indent = '', gem, pin, locked = ''] = entry;
      return {
        gem,
        locked,
        isSpec: indent.length === 4,
        isPin: Boolean(pin),
        start: index + start,
        end: index + end,
      };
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
    ...paths.flatMap(({ entries }) => entries.filter(({ isPin }) => isPin)),
    ...sections.flatMap(({ heading, entries }) => (heading === 'CHECKSUMS' ? entries : [])),
  ].filter(({ gem, locked }) => ours.some((spec) => spec.gem === gem && spec.locked === locked));
  return [...ours, ...repeats].map(({ start, end }) => ({ start, end, text: version }));
}
