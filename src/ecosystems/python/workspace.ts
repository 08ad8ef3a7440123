import type { Folder, Scalar } from '../../formats/format.js';
import { setScalar } from '../../formats/locate.js';
import { tomlAt, tomlList, tomlScalars, tomlString } from '../../formats/syntax/toml.js';
import { rememberEach } from '../../text/lazy.js';
import type { Requirement, WorkspaceRules } from '../ecosystem.js';
import { foldersWith } from '../folders.js';
import { followSpecifiers, specifiersAllow } from './specifiers.js';

const MANIFEST = 'pyproject.toml';
/** PEP 508: a name, extras, specifiers that may be in brackets, and then a marker. */
const REQUIREMENT =
  /^(\s*([a-z\d][\w.-]*)\s*(?:\[[^\]]*\]\s*)?(?:\(\s*)?)((?:[<>=!~][^;)]*[^;)\s])?)(\s*\)?\s*(?:;.*)?)$/is;
const NEEDED = /^project\.(?:dependencies$|optional-dependencies\.)/;
const FOR_DEVELOPMENT =
  /^(?:dependency-groups\.|build-system\.requires$|tool\.uv\.(?:dev|constraint|override)-dependencies$)/;

const IN_POETRY = /^tool\/poetry\/(group\/[^/]+\/|dev-)?dependencies\/([^/]+)(?:\/version)?$/;

export const pythonWorkspace: WorkspaceRules = {
  manifests: [MANIFEST],
  members: (root) => root.read(MANIFEST, (text) => uvMembers(text, root)) ?? [],
  nameOf: (text) => tomlString(text, 'project', 'name') ?? tomlString(text, 'tool', 'poetry', 'name'),
  dependencies: {
    allows: specifiersAllow,
    follow: followSpecifiers,
    normalName,
    requirements(text, holder, root, isMember) {
      const linked = [...linkedIn(text), ...linkedByRoot(root)];
      const hasOwnLock = holder !== '' && root.has(`${holder}/uv.lock`);
      return requirementsIn(text).flatMap(({ name, range, dev }): Requirement[] => {
        const local = linked.includes(name);
        // Such a lockfile has taken the sibling from an index.
        return isMember(name) && (local || !hasOwnLock)
          ? [{ key: name, target: name, range, dev, local, writing: 'own' }]
          : [];
      });
    },
    rewrite: (text, changes) =>
      requirementsIn(text).flatMap(({ scalar, lead, name, range, rest }) => {
        const change = changes.find(({ key, from }) => key === name && from === range);
        const start = text.indexOf(lead + range, scalar.start) + lead.length;
        if (!change) return [];
        // The marker after it may have quotes, which stay as they are written.
        return start > scalar.start && start < scalar.end
          ? [{ start, end: start + range.length, text: change.to }]
          : [setScalar(scalar, lead + change.to + rest)];
      }),
    sealedLockfiles: { 'poetry.lock': 'poetry lock', 'pdm.lock': 'pdm lock' },
  },
};

function uvMembers(text: string, root: Folder): string[] {
  const list = (key: string): string[] =>
    text.includes('workspace') ? tomlList(text, 'tool', 'uv', 'workspace', key) : [];
  const members = foldersWith(root, [MANIFEST], list('members'), list('exclude'));
  // The root is a member too, but one that can't be built only holds the others together.
  const isBuilt = (): boolean =>
    tomlList(text, 'build-system', 'requires').length > 0 &&
    tomlAt(text, 'tool', 'uv', 'package')?.value !== false &&
    tomlString(text, 'project', 'version') !== '0.0.0';
  return members.length && isBuilt() ? ['.', ...members] : members;
}

function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

function requirementsIn(
  text: string,
): { scalar: Scalar; lead: string; name: string; range: string; rest: string; dev: boolean }[] {
  return tomlScalars(text).flatMap((scalar) => {
    const [, group, key] = IN_POETRY.exec(scalar.path.join('/')) ?? [];
    if (key)
      return [
        {
          scalar,
          lead: '',
          name: normalName(key),
          range: String(scalar.value),
          rest: '',
          dev: group !== undefined,
        },
      ];
    const table = typeof scalar.path.at(-1) === 'number' ? scalar.path.slice(0, -1).join('.') : '';
    const dev = FOR_DEVELOPMENT.test(table);
    const [, lead = '', name, range = '', rest = ''] =
      ((dev || NEEDED.test(table)) && REQUIREMENT.exec(String(scalar.value))) || [];
    return name ? [{ scalar, lead, name: normalName(name), range, rest, dev }] : [];
  });
}

/** The names that uv takes from the workspace or from a folder. */
function linkedIn(text: string): string[] {
  return tomlScalars(text).flatMap(({ path }) =>
    path.slice(0, 3).join('.') === 'tool.uv.sources' && ['workspace', 'path'].includes(String(path.at(-1)))
      ? [normalName(String(path[3]))]
      : [],
  );
}

const linkedByRoot = rememberEach((root: Folder) => root.read(MANIFEST, linkedIn) ?? []);
