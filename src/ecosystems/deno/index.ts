import type { Scalar } from '../../core/formats/format.js';
import { jsonScalars } from '../../core/formats/json.js';
import { setScalar } from '../../core/formats/locate.js';
import { splitNegated } from '../../core/text/globs.js';
import { stringsAt, type JsonPath } from '../../core/text/json.js';
import { allows, rewriteRange } from '../../core/versioning/ranges.js';
import type { Ecosystem, WorkspaceRules } from '../ecosystem.js';
import { foldersWith } from '../folders.js';

const MANIFESTS = ['deno.json', 'deno.jsonc'];
/** `jsr:@scope/name@range/path` */
const SPECIFIER = /^(jsr:\/?(@[^/]+\/[^/@]+))(?:@([^/]+))?(.*)$/;

function importsOf(
  text: string,
): { scalar: Scalar; lead: string; name: string; range: string; rest: string }[] {
  const isImport = (path: JsonPath): boolean =>
    (path[0] === 'imports' && path.length === 2) || (path[0] === 'scopes' && path.length === 3);
  return jsonScalars(text, isImport).flatMap((scalar) => {
    const [, lead = '', name, range = '', rest = ''] = SPECIFIER.exec(String(scalar.value)) ?? [];
    return name ? [{ scalar, lead, name, range, rest }] : [];
  });
}

const workspace: WorkspaceRules = {
  manifests: MANIFESTS,
  members(root) {
    const patterns = MANIFESTS.flatMap(
      (name) => root.read(name, (text) => stringsAt(text, ([key]) => key === 'workspace')) ?? [],
    );
    const { included, excluded } = splitNegated(patterns);
    return foldersWith(root, [...MANIFESTS, 'package.json'], included, excluded);
  },
  nameOf: (text) => stringsAt(text, (path) => path.length === 1 && path[0] === 'name')[0],
  dependencies: {
    allows: (range, version) => allows(range, version, 'npm'),
    follow: (range, version) => rewriteRange(range, version, 'npm'),
    filesIn: (folder) =>
      MANIFESTS.flatMap(
        (name) =>
          folder.read(name, (text) => [name, ...stringsAt(text, ([key]) => key === 'importMap')]) ?? [],
      ),
    requirements: (text) =>
      importsOf(text).map(({ name, range }) => ({
        key: name,
        target: name,
        range,
        dev: false,
        local: false,
        writing: 'own',
      })),
    rewrite: (text, changes) =>
      importsOf(text).flatMap(({ scalar, lead, name, range, rest }) => {
        const change = changes.find(({ key, from }) => key === name && from === range);
        return change ? [setScalar(scalar, `${lead}@${change.to}${rest}`)] : [];
      }),
    sealedLockfiles: { 'deno.lock': 'deno install' },
  },
};

export const deno: Ecosystem<never> = { manifests: [...MANIFESTS, 'jsr.json', 'jsr.jsonc'], workspace };
