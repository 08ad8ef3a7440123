import { findNodeAtLocation } from 'jsonc-parser';
import type { Options } from '../../config/types.js';
import { DEFAULT_TYPES } from '../../core/commits/classify.js';
import { jsonTree } from '../../core/text/json.js';
import { lineEnding, splice, SyntaxProblem } from '../../core/text/spans.js';

const SHOWN = { perf: 'Performance Improvements', revert: 'Reverts' };

const WIDTH = 100;

/** A first config spells the types out, and shows two more than the defaults do. */
export function withStarterTypes({ types, ...options }: Options): Options {
  const starter = [
    ...DEFAULT_TYPES.filter(({ hidden }) => !hidden),
    ...Object.entries(SHOWN).map(([type, section]) => ({ type, section })),
    ...DEFAULT_TYPES.filter(({ hidden, type }) => hidden && !(type in SHOWN)),
  ];
  return { ...options, types: types ?? starter };
}

/** The text of a first .versionrc.json. */
export function starterConfig(options: Options, $schema?: string): string {
  return `${laidOut(JSON.parse(JSON.stringify({ $schema, ...withStarterTypes(options) })), '', Infinity)}\n`;
}

/** JSON in which a list or an object stays on one line if it fits after `used` columns. */
function laidOut(value: unknown, indent: string, used: number): string {
  const line = JSON.stringify(value, null, 1)
    .replace(/(\[)\n *|\n *(\])/g, '$1$2')
    .replace(/\n */g, ' ');
  if (typeof value !== 'object' || value === null || used + line.length <= WIDTH) return line;
  const inner = `${indent}  `;
  const items = Object.entries(value).map(([key, item]) => {
    const lead = inner + (Array.isArray(value) ? '' : `${JSON.stringify(key)}: `);
    return lead + laidOut(item, inner, lead.length);
  });
  return Array.isArray(value) ? `[\n${items.join(',\n')}\n${indent}]` : `{\n${items.join(',\n')}\n${indent}}`;
}

/** package.json with a `release` script, in its own layout. One that it has already stays. */
export function withReleaseScript(text: string): string {
  const root = jsonTree(text);
  const scripts = root && findNodeAtLocation(root, ['scripts']);
  const parent = scripts ?? root;
  if (parent?.type !== 'object')
    throw new SyntaxProblem(`${scripts ? '"scripts"' : 'it'} isn't an object`, parent?.offset);
  if (scripts && findNodeAtLocation(scripts, ['release'])) return text;
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0];
  const lineAt = (depth: number): string => (unit === undefined ? '' : lineEnding(text) + unit.repeat(depth));
  const script = `${lineAt(2)}"release": "tagwright"`;
  const member = scripts ? script : `${lineAt(1)}"scripts": {${script}${lineAt(1)}}`;
  const last = parent.children?.at(-1);
  if (last) {
    const end = last.offset + last.length;
    return splice(text, [{ start: end, end, text: `,${member}` }]);
  }
  const inside = { start: parent.offset + 1, end: parent.offset + parent.length - 1 };
  return splice(text, [{ ...inside, text: member + lineAt(scripts ? 1 : 0) }]);
}
