import type { XmlElement } from '@rgrove/parse-xml';
import { MAX_DEPTH } from '../../limits.js';
import { lazy, rememberLast } from '../../text/lazy.js';
import { SyntaxProblem, TooDeep } from '../../text/spans.js';
import type { Scalar, ScalarValue } from '../format.js';
import { keyPath, single } from '../locate.js';

const parser = lazy<typeof import('@rgrove/parse-xml')>('@rgrove/parse-xml');

const OPTIONS = {
  includeOffsets: true,
  preserveCdata: true,
  preserveComments: true,
  ignoreUndefinedEntities: true,
};

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};

/** The root element. No entity is expanded and nothing is fetched. */
export const parseXml = rememberLast((text): XmlElement => {
  try {
    const root = parser().parseXml(text, OPTIONS).root as XmlElement;
    let depth = 0;
    for (let level = [root]; level[0]; level = level.flatMap((element) => children(element))) {
      if (++depth > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, level[0].start);
    }
    return root;
  } catch (error) {
    if (error instanceof RangeError) throw new TooDeep(MAX_DEPTH);
    if (!(error instanceof parser().XmlError)) throw error;
    throw new SyntaxProblem(`it isn't valid XML (${error.message.replace(/ \(line [^]*/, '')})`, error.pos);
  }
});

export function children(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = parent?.children.filter((node): node is XmlElement => node.type === 'element') ?? [];
  return name === undefined ? elements : elements.filter((element) => element.name === name);
}

/** The elements at the end of a path of names. */
export function descendants(parent: XmlElement, ...names: string[]): XmlElement[] {
  return names.reduce((level, name) => level.flatMap((element) => children(element, name)), [parent]);
}

/** The text of the one element at a path of names. */
export function textAt(text: string, parent: XmlElement, ...names: string[]): Scalar | undefined {
  const element = single(descendants(parent, ...names), `<${names.at(-1)}>`);
  return element && textOf(text, element);
}

/** An element's text, without the white space and comments around it. */
export function textOf(text: string, element: XmlElement): Scalar | undefined {
  if (children(element).length) return undefined;
  const filled = element.children.filter(
    (node) => node.type !== 'comment' && text.slice(node.start, node.end).trim() !== '',
  );
  const node = single(filled, `the text of <${element.name}>`);
  if (!node) return emptyText(text, element);
  const [open, close] = node.type === 'cdata' ? ['<![CDATA['.length, ']]>'.length] : [0, 0];
  const source = text.slice(node.start + open, node.end - close);
  const start = node.start + open + source.length - source.trimStart().length;
  return {
    start,
    end: start + source.trim().length,
    value: element.text.trim(),
    render: open ? String : escaped,
  };
}

/** The value at a dotted path from the root's name: `widget.@version`, or `project.build.1.name` for a second `<build>`. */
export function xmlScalar(text: string, key: string): Scalar | undefined {
  const [rootName, ...path] = keyPath(key);
  const attribute = path.at(-1)?.startsWith('@') ? path.pop()?.slice(1) : undefined;
  const root = parseXml(text);
  const elements = path.reduce(
    (level, name) =>
      /^\d+$/.test(name)
        ? level.slice(Number(name), Number(name) + 1)
        : level.flatMap((element) => children(element, name)),
    root.name === rootName ? [root] : [],
  );
  const values = elements.flatMap(
    (element) =>
      (attribute === undefined ? textOf(text, element) : attributeOf(text, element, attribute)) ?? [],
  );
  return single(values, `"${key}"`);
}

/** The parser gives no place for attributes, but it has checked that the start tag is well-formed. */
function attributeOf(text: string, element: XmlElement, name: string): Scalar | undefined {
  const attributes = /\s+([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/dy;
  attributes.lastIndex = element.start + 1 + element.name.length;
  for (let match = attributes.exec(text); match; match = attributes.exec(text)) {
    const [start = 0, end = 0] = match.indices?.[2] ?? match.indices?.[3] ?? [];
    if (match[1] === name) return { start, end, value: element.attributes[name] ?? '', render: escaped };
  }
  return undefined;
}

function emptyText(text: string, { name, start, end }: XmlElement): Scalar {
  const source = text.slice(start, end);
  const at = start + source.lastIndexOf('</');
  if (!source.endsWith('/>')) return { start: at, end: at, value: '', render: escaped };
  const tail = source.length - source.slice(0, -2).trimEnd().length;
  return {
    start: end - tail,
    end,
    value: '',
    render: (value) => (value ? `>${escaped(value)}</${name}>` : source.slice(-tail)),
  };
}

function escaped(value: ScalarValue): string {
  return String(value ?? '').replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}
