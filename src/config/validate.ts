import { safeParse, type BaseIssue } from 'valibot';
import { didYouMean } from '../core/text/words.js';
import { alternatives } from './introspect.js';
import type { Shape } from './shapes.js';
import { DEFINITIONS } from './spellings.js';

export interface Finding {
  path: (string | number)[];
  text: string;
}

interface Findings {
  errors: Finding[];
  unknown: Finding[];
}

/** The options whose entries have options of their own. */
export type EntryOption = 'packages' | 'branches';

/** Everything that is wrong with one source's options, and the keys that mean nothing. `at` is their place in their file. */
export function validate(
  values: Record<string, unknown>,
  within: EntryOption | undefined,
  at: string[],
): Findings {
  const findings: Findings = { errors: [], unknown: [] };
  for (const [name, value] of Object.entries(values)) {
    const { shape, wholeRun } = DEFINITIONS.get(name) ?? {};
    const path = [...at, name];
    const skipsForAll = name === 'skip' && ['bump', 'commit'].some((step) => step in Object(value));
    if (within === 'branches' && ['branches', 'packages', 'cwd', 'config'].includes(name)) {
      findings.errors.push({ path, text: "a branch can't set this" });
    } else if (within === 'packages' && (wholeRun || skipsForAll)) {
      const what = skipsForAll ? 'skipping the bump or the commit ' : '';
      findings.errors.push({ path, text: `${what}holds for the whole run, so a package can't set it` });
    } else if (shape) {
      for (const issue of safeParse(shape, value).issues ?? []) findings.errors.push(...explain(issue, path));
      checkKeys(shape, value, path, findings);
    } else {
      findings.unknown.push({ path, text: didYouMean(name, DEFINITIONS.keys()) });
    }
  }
  return findings;
}

function explain(issue: BaseIssue<unknown>, at: Finding['path']): Finding[] {
  const path = [...at, ...(issue.path ?? []).map(({ key }) => key as string | number)];
  // Of a union's alternatives, the one that got furthest is the one that was meant.
  const meant = issue.issues?.filter((inner) => inner.path ?? inner.kind === 'validation') ?? [];
  if (meant.length) return meant.flatMap((inner) => explain(inner, path));
  const worded = [issue, ...(issue.issues ?? [])].find(
    ({ kind, type }) => kind === 'validation' || type === 'custom',
  );
  if (worded) return [{ path, text: worded.message }];
  if (issue.input === undefined) return [{ path, text: 'is missing' }];
  const expected = (issue.expected ?? 'another value').replace(/[()]/g, '').replaceAll(' | ', ' or ');
  const guess =
    typeof issue.input === 'string' ? didYouMean(issue.input, expected.match(/"[^"]+"/g) ?? []) : '';
  return [{ path, text: `expected ${expected}, got ${issue.received.slice(0, 80)}${guess && `.${guess}`}` }];
}

/** What valibot lets through: keys that it doesn't know, and a list in place of an object. */
function checkKeys(shape: Shape, value: unknown, path: Finding['path'], findings: Findings): void {
  if (typeof value !== 'object' || value === null) return;
  const nodes = alternatives(shape);
  const item = nodes.find((node) => node.item)?.item;
  if (Array.isArray(value) && item)
    return value.forEach((each, index) => checkKeys(item, each, [...path, index], findings));
  const node = nodes.find((each) => safeParse(each, value).success);
  if (node && Array.isArray(value))
    return void findings.errors.push({ path, text: 'expected an object, got a list' });
  if (!node?.entries || (node.type !== 'object' && !node.rest)) return;
  for (const [key, inner] of Object.entries(value)) {
    const known = Object.hasOwn(node.entries, key) ? node.entries[key] : node.rest;
    if (known) checkKeys(known, inner, [...path, key], findings);
    else findings.unknown.push({ path: [...path, key], text: didYouMean(key, Object.keys(node.entries)) });
  }
}
