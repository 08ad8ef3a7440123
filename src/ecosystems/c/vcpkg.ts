import type { Format } from '../../core/formats/format.js';
import { json, jsonAt } from '../../core/formats/json.js';
import { atScalars, single, spelledAs, withCounter } from '../../core/formats/locate.js';

const NUMBER = String.raw`(?:0|[1-9]\d*)`;
const LABELS = String.raw`(?:-[\da-zA-Z.-]+)?(?:\+[\da-zA-Z.-]+)?`;

/** Each key stands for a scheme, and takes only its versions. */
const SCHEMES = {
  version: new RegExp(String.raw`^${NUMBER}(?:\.${NUMBER})*${LABELS}$`),
  'version-semver': new RegExp(String.raw`^${NUMBER}(?:\.${NUMBER}){2}${LABELS}$`),
  'version-string': /^[^#]+$/,
};

export const vcpkg: Format<'json'> = {
  ...json,
  matches: (name) => name === 'vcpkg.json',

  locate(text, file) {
    if (file.key) return json.locate(text, file);
    const found = Object.entries(SCHEMES).flatMap(([key, shape]) => {
      const scalar = jsonAt(text, [key]);
      return scalar ? [{ ...scalar, key, shape }] : [];
    });
    const own = single(found, 'the version');
    const located = atScalars(text, [own]);
    if (!own || !located) return undefined;
    // It counts the changes to the packaging of one version, so it starts anew with the next.
    const port = jsonAt(text, ['port-version']);
    return spelledAs(port ? withCounter(located, port, 0) : located, {
      write: (version) => (own.shape.test(version) ? version : undefined),
      hint: `vcpkg's "${own.key}" has no such versions. Rename it to "version-string".`,
    });
  },
};
