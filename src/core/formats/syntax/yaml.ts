import type { Document } from 'yaml';
import { rememberLast } from '../../text/lazy.js';
import { parseYaml, yamlLibrary } from '../../text/yaml.js';
import type { Scalar, ScalarValue } from '../format.js';
import { bareScalar, single } from '../locate.js';

export const yamlDocuments = rememberLast(parseYaml);

/** The value at a path, in whichever document has it. An alias stands for its anchor's value. */
export function yamlAt(text: string, ...path: string[]): Scalar | undefined {
  const found = yamlDocuments(text).flatMap((document) => nodesAt(document, document.contents, path));
  return single(
    found.flatMap((node) => yamlScalar(text, node) ?? []),
    `"${path.join('.')}"`,
  );
}

/** The pairs of a mapping; none for any other node. */
export function yamlEntries(node: unknown): { key: string; keyNode: unknown; value: unknown }[] {
  const { isMap, isScalar } = yamlLibrary();
  return isMap(node)
    ? node.items.flatMap(({ key, value }) =>
        isScalar(key) ? [{ key: String(key.value), keyNode: key, value }] : [],
      )
    : [];
}

export function yamlScalar(text: string, node: unknown): Scalar | undefined {
  if (!yamlLibrary().isScalar(node)) return undefined;
  const [start = 0, end = 0] = node.range ?? [];
  const value = node.value as ScalarValue;
  if (node.type === 'BLOCK_FOLDED' || node.type === 'BLOCK_LITERAL') {
    const content = String(value).trim();
    const at = text.indexOf(content, text.indexOf('\n', start));
    if (at >= 0) return bareScalar(text, at, at + content.length);
  }
  const render = (next: ScalarValue): string => {
    if (typeof next === 'number' && /^0\d+$/.test(text.slice(start, end)))
      return String(next).padStart(end - start, '0');
    if (typeof next !== 'string' || node.type === 'QUOTE_DOUBLE' || next.includes('\n'))
      return JSON.stringify(next);
    if (node.type === 'QUOTE_SINGLE') return `'${next.replaceAll("'", "''")}'`;
    // Plain text needs quotes where it would read as a number, or end a [flow, collection].
    return /[,[\]{}]/.test(next)
      ? JSON.stringify(next)
      : yamlLibrary().stringify(next, { lineWidth: 0 }).trimEnd();
  };
  return {
    start,
    end,
    value,
    render: start === end && text[start - 1] === ':' ? (next) => ` ${render(next)}` : render,
  };
}

function nodesAt(document: Document, node: unknown, [key, ...rest]: readonly string[]): unknown[] {
  const { isAlias, isSeq } = yamlLibrary();
  const target = isAlias(node) ? node.resolve(document) : node;
  if (key === undefined) return [target];
  if (isSeq(target)) return nodesAt(document, target.items[Number(key)], rest);
  return yamlEntries(target).flatMap((entry) =>
    entry.key === key ? nodesAt(document, entry.value, rest) : [],
  );
}

export interface YamlLeaf {
  path: string[];
  scalar: Scalar;
}

/** The values below a node, through mappings only. */
export function yamlLeaves(text: string, node: unknown, path: string[] = []): YamlLeaf[] {
  const scalar = yamlScalar(text, node);
  return scalar
    ? [{ path, scalar }]
    : yamlEntries(node).flatMap(({ key, value }) => yamlLeaves(text, value, [...path, key]));
}
