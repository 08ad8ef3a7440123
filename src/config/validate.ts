import { safeParse, type BaseIssue } from 'valibot';
import { isRecord } from '../text/values.js';
import { didYouMean } from '../text/words.js';
import { alternatives } from './introspect.js';
import type { Shape } from './shapes.js';
import { DEFINITIONS } from './spellings.js';

export interface Finding {
  path: (string | number)[];
  text: string;
}

export interface Findings {
  errors: Finding[];
  unknown: Finding[];
}

/** Everything that is wrong with one source's options, and the keys that mean nothing. */
export function validate(values: Record<string, unknown>, at: Finding['path'] = []): Findings {
  const findings: Findings = { errors: [], unknown: [] };
  for (const [name, value] of Object.entries(values)) {
    const shape = DEFINITIONS.get(name)?.shape;
    const path = [...at, name];
    if (shape) {
      findings.errors.push(
        ...(safeParse(shape, value).issues ?? []).flatMap((issue) => explain(issue, path)),
      );
      findings.unknown.push(...unknownKeys(shape, value, path));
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

function unknownKeys(shape: Shape, value: unknown, path: Finding['path']): Finding[] {
  const nodes = alternatives(shape);
  if (Array.isArray(value)) {
    const item = nodes.find((node) => node.item)?.item;
    return item ? value.flatMap((each, index) => unknownKeys(item, each, [...path, index])) : [];
  }
  const node = isRecord(value) ? nodes.find((each) => safeParse(each, value).success) : undefined;
  const entries = node?.type === 'object' ? node.entries : undefined;
  if (!entries || !isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const known = Object.hasOwn(entries, key) ? entries[key] : undefined;
    if (known) return unknownKeys(known, inner, [...path, key]);
    return [{ path: [...path, key], text: didYouMean(key, Object.keys(entries)) }];
  });
}
