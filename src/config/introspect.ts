import type { Shape } from './shapes.js';

/** The parts of a valibot schema that tell what it accepts. */
export interface Node extends Shape {
  wrapped?: Node;
  options?: readonly unknown[];
  entries?: Record<string, Node>;
  item?: Node;
  key?: Node;
  value?: Node;
  /** For the keys that aren't among `entries`. */
  rest?: Node;
}

/** A schema's alternatives, with optionals unwrapped and unions flattened. */
export function alternatives(shape: Shape): Node[] {
  const node = shape as Node;
  if (node.wrapped) return alternatives(node.wrapped);
  return node.type === 'union' || node.type === 'variant'
    ? (node.options as Node[]).flatMap(alternatives)
    : [node];
}

export function accepts(shape: Shape, type: string): boolean {
  return alternatives(shape).some((node) => node.type === type);
}

/** The keys that an object-valued option is known to have, with their schemas. */
export function keysOf(shape: Shape): Record<string, Node> {
  return Object.assign({}, ...alternatives(shape).map((node) => node.entries)) as Record<string, Node>;
}

/** The words that an option can be, where there is a fixed list. */
export function choicesOf(shape: Shape): string[] {
  return alternatives(shape).flatMap((node) => (node.type === 'picklist' ? (node.options as string[]) : []));
}
