import type { Scalar } from '../../core/formats/format.js';
import { asScalar } from '../../core/formats/json.js';
import { setScalar } from '../../core/formats/locate.js';
import { scanJson, stringsAt } from '../../core/text/json.js';
import { allows, rewriteRange } from '../../core/versioning/ranges.js';
import type { WorkspaceRules } from '../ecosystem.js';
import { foldersWith } from '../folders.js';

const MANIFESTS = ['deno.json', 'deno.jsonc'];
const IMPORT_TABLES = ['imports', 'scopes'];
/** `jsr:@scope/name@range/path` */
const SPECIFIER = /^(jsr:\/?(@[^/]+\/[^/@]+))(?:@([^/]+))?(.*)$/;

function importsOf(
  text: string,
): { scalar: Scalar; lead: string; name: string; range: string; rest: string }[] {
  return scanJson(
    text,
    (path) => path.length === (path[0] === 'scopes' ? 3 : 2) && IMPORT_TABLES.includes(String(path[0])),
  ).flatMap((found) => {
    const [, lead = '', name, range = '', rest = ''] = SPECIFIER.exec(String(found.value)) ?? [];
    return name ? [{ scalar: asScalar(found), lead, name, range, rest }] : [];
  });
}

export const denoWorkspace: WorkspaceRules = {
  manifests: MANIFESTS,
  members(root) {
    const patterns = MANIFESTS.flatMap(
      (name) => root.read(name, (text) => stringsAt(text, ([key]) => key === 'workspace')) ?? [],
    );
    const excluded = patterns.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []));
    return foldersWith(
      root,
      [...MANIFESTS, 'package.json'],
      patterns.filter((pattern) => !pattern.startsWith('!')),
      excluded,
    );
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
