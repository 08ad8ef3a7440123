import type { Scalar } from '../../core/formats/format.js';
import { parseXml, textAt } from '../../core/formats/syntax/xml.js';
import { SyntaxProblem } from '../../core/text/spans.js';

export function scalarAt(text: string, ...names: string[]): Scalar | undefined {
  return textAt(text, parseXml(text), ...names);
}

export function valueAt(text: string, ...names: string[]): string | undefined {
  return scalarAt(text, ...names)?.value?.toString();
}

/**
 * The project's version, or the property that it or its parent's refers to. Of `${revision}${changelist}` that is the first.
 * `properties` are those on the way there, any of which the command line can override.
 */
export function ownVersion(text: string): { scalar: Scalar | undefined; properties: string[] } {
  const inherited = scalarAt(text, 'parent', 'version');
  const properties: string[] = [];
  let scalar =
    scalarAt(text, 'version') ?? (String(inherited?.value).startsWith('${') ? inherited : undefined);
  while (String(scalar?.value).includes('${')) {
    const property = /^\$\{([^}]+)\}(?:$|[$+-])/.exec(String(scalar?.value))?.[1];
    if (!property)
      throw new SyntaxProblem(
        'its version is put together from several parts, so there is no one place to change',
        scalar?.start,
      );
    if (properties.includes(property)) return { scalar: undefined, properties };
    properties.push(property);
    scalar = scalarAt(text, 'properties', property);
  }
  return { scalar, properties };
}
