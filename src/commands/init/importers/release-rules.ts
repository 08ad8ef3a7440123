import type { TypeRule } from '../../../core/commits/types.js';
import type { Table } from './table.js';
import { withLevels, type Bump } from './type-rules.js';

const USUAL_LEVELS: [string, Bump][] = [
  ['feat', 'minor'],
  ['fix', 'patch'],
  ['perf', 'patch'],
  ['revert', 'patch'],
];
const PLAIN = /^[\w ./-]+$/;

/** The types with the levels that semantic-release's `releaseRules` give them. */
export function withReleaseRules(types: readonly TypeRule[], analyzer: Table): TypeRule[] {
  const isModule = typeof analyzer.raw('releaseRules') === 'string';
  if (isModule) analyzer.leave('the releaseRules that are in a module');
  const levels = new Map(USUAL_LEVELS);
  const scoped: { type: string; scope: string; bump: Bump }[] = [];
  for (const rule of isModule ? [] : analyzer.tables('releaseRules')) {
    const release = rule.raw('release') || 'none';
    const bump = (['major', 'minor', 'patch', 'none'] as const).find((level) => level === release);
    const criteria = rule.keys.filter((key) => key !== 'release').sort();
    const form = criteria.join();
    if (rule.raw('breaking') === true && bump === 'major') continue;
    const type = form === 'revert' && rule.raw('revert') === true ? 'revert' : rule.text('type');
    const scope = rule.text('scope');
    if (!bump || !type || !PLAIN.test(type)) leaveRule(rule, criteria);
    else if (criteria.length === 1) levels.set(type, bump);
    else if (form === 'scope,type' && scope && PLAIN.test(scope)) scoped.push({ type, scope, bump });
    else leaveRule(rule, criteria);
  }
  const rules = withLevels(types, levels);
  for (const rule of scoped) {
    // The first rule that fits a commit counts, so the one for a scope goes before the one for its whole type.
    const index = rules.findIndex(
      ({ type, scope }) => type === rule.type && (!scope || scope === rule.scope),
    );
    const wider = rules[index];
    if (wider) rules.splice(index, wider.scope ? 1 : 0, { ...wider, ...rule });
    else rules.push({ ...rule, hidden: true });
  }
  return rules;
}

function leaveRule(rule: Table, criteria: readonly string[]): void {
  const described = criteria.map((key) => {
    const value = rule.raw(key);
    return typeof value === 'string' ? `${key} ${value}` : key;
  });
  rule.leave(`the release rule for ${described.join(' and ') || 'every commit'}`);
}
