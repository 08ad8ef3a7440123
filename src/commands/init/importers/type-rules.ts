import { isShown, PRESET_TYPES } from '../../../core/commits/classify.js';
import type { TypeRule } from '../../../core/commits/types.js';
import { nonEmpty } from './imported.js';
import type { Table } from './table.js';

export type Bump = NonNullable<TypeRule['bump']>;

/** What most tools show when they aren't told otherwise. */
export const USUAL_TYPES = shown('feat', 'fix', 'perf', 'revert');

/** Rules that show these types under their usual headings. */
export function shown(...types: string[]): TypeRule[] {
  return types.map((type) => ({
    type,
    section: type === 'deps' ? 'Dependencies' : PRESET_TYPES.find((rule) => rule.type === type)?.section,
  }));
}

/** A list in the form of the conventionalcommits preset. */
export function typesAt(table: Table, key: string): TypeRule[] | undefined {
  const rules = table.tables(key).flatMap((entry): TypeRule[] => {
    const type = entry.text('type');
    const effect = (['bump', 'changelog', 'hidden'] as const).find((each) => each === entry.raw('effect'));
    const [scope, section, hidden] = [entry.text('scope'), entry.text('section'), entry.flag('hidden')];
    return type ? [{ type, scope, section, hidden: hidden || undefined, effect }] : [];
  });
  return nonEmpty(rules);
}

/**
 * For a tool in which being shown and causing a release are set apart: only the types in `levels` release.
 * A rule gets a `bump` only where Tagwright would come to another by itself.
 */
export function withLevels(rules: readonly TypeRule[], levels: ReadonlyMap<string, Bump>): TypeRule[] {
  const missing = [...levels]
    .filter(([type, bump]) => bump !== 'none' && !rules.some((rule) => rule.type === type && !rule.scope))
    .map(([type]): TypeRule => ({ type, hidden: true }));
  const unwanted = levels.get('feat') === 'none' && !rules.some(({ type }) => type === 'feat');
  return [...rules, ...missing, ...(unwanted ? [{ type: 'feat', hidden: true }] : [])].map((rule) => {
    const bump = levels.get(rule.type) ?? 'none';
    return bump === ownLevel(rule) ? rule : { ...rule, bump };
  });
}

function ownLevel(rule: TypeRule): Bump {
  if (rule.type === 'feat' || rule.type === 'feature') return 'minor';
  return isShown(rule) && rule.effect !== 'changelog' ? 'patch' : 'none';
}

/** The preset to install and name. Undefined for those that the built-in one stands in for. */
export function foreignPreset(table: Table, name: string | undefined): string | undefined {
  if (!name || /^(?:conventional-changelog-)?(?:angular|conventionalcommits)$/i.test(name)) return undefined;
  // A path is a program of the project's own.
  return /^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(name) ? name : table.leave(`the preset ${name}`);
}
