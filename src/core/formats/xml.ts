import type { Format } from './format.js';
import { atScalars } from './locate.js';
import { parseXml, textAt, xmlScalar } from './syntax/xml.js';

/** On other root elements, `version` is usually the schema's. */
const VERSIONED_ROOTS = ['widget', 'plugin', 'addon'];

export const xml: Format<'xml'> = {
  type: 'xml',
  matches: (name) => /\.(?:xml|nuspec)$/i.test(name),

  locate(text, { key }) {
    const root = parseXml(text);
    const path = key ?? (VERSIONED_ROOTS.includes(root.name) ? `${root.name}.@version` : undefined);
    return atScalars(text, [
      path
        ? xmlScalar(text, path)
        : (textAt(text, root, 'version') ?? textAt(text, root, 'metadata', 'version')),
    ]);
  },

  scalar: xmlScalar,
};
