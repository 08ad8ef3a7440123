import { DEFAULT_TYPES } from '../../commits/classify.js';
import type { Options } from '../../config/types.js';
import { jsonTree } from '../../text/json.js';
import { lineEnding, splice, SyntaxProblem } from '../../text/spans.js';

const SHOWN = { perf: 'Performance Improvements', revert: 'Reverts' };

/** The text of a first .versionrc.json. */
export function starterConfig(detected: Options): string {
  const types = [
    ...DEFAULT_TYPES.filter(({ hidden }) => !hidden),
    ...Object.entries(SHOWN).map(([type, section]) => ({ type, section })),
    ...DEFAULT_TYPES.filter(({ hidden, type }) => hidden && !(type in SHOWN)),
  ];
  const rules = types.map((rule) => `    ${JSON.stringify(rule, null, 1).replace(/\n */g, ' ')}`).join(',\n');
  const head = JSON.stringify(
    { $schema: './node_modules/tagwright/schema.json', ...detected },
    null,
    2,
  ).slice(0, -2);
  return `${head},\n  "types": [\n${rules}\n  ]\n}\n`;
}

/** package.json with a `release` script, in its own layout. One that it has already stays. */
export function withReleaseScript(text: string): string {
  const root = jsonTree(text);
  const valueOf = (parent: typeof root, name: string): typeof root =>
    parent?.children?.find(({ children }) => children?.[0]?.value === name)?.children?.[1];
  const scripts = valueOf(root, 'scripts');
  const parent = scripts ?? root;
  if (parent?.type !== 'object')
    throw new SyntaxProblem(`${scripts ? '"scripts"' : 'it'} isn't an object`, parent?.offset);
  if (valueOf(scripts, 'release')) return text;
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0];
  const lineAt = (depth: number): string => (unit === undefined ? '' : lineEnding(text) + unit.repeat(depth));
  const script = `${lineAt(2)}"release": "tagwright"`;
  const member = scripts ? script : `${lineAt(1)}"scripts": {${script}${lineAt(1)}}`;
  const last = parent.children?.at(-1);
  if (last)
    return splice(text, [
      { start: last.offset + last.length, end: last.offset + last.length, text: `,${member}` },
    ]);
  return splice(text, [
    {
      start: parent.offset + 1,
      end: parent.offset + parent.length - 1,
      text: member + lineAt(scripts ? 1 : 0),
    },
  ]);
}
