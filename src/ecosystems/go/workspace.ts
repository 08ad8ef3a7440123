import type { WorkspaceRules } from '../ecosystem.js';
import { foldersWith } from '../folders.js';

const MANIFEST = 'go.mod';
/** The folders that the go command passes over. */
const IGNORED = /(?:^|\/)(?:testdata|vendor|_[^/]*)(?:\/|$)/;

/** A module's requirements are tied to checksums of published code, so they are left to `go get`. */
export const goWorkspace: WorkspaceRules = {
  manifests: [MANIFEST],
  members: (root) => foldersWith(root, [MANIFEST], root.read('go.work', usedFolders) ?? []),
  search(root) {
    const modules = foldersWith(root, [MANIFEST], ['**']).filter((folder) => !IGNORED.test(folder));
    return modules.some((folder) => folder !== '.') ? modules : [];
  },
  nameOf: () => undefined,
  isPackage: () => true,
  tagFormat: '{{path}}/v{{version}}',
};

function usedFolders(text: string): string[] {
  const directives = text.replace(/\/\/.*/g, '').matchAll(/^[ \t]*use(?:[ \t]*\(([^)]*)\)|[ \t]+(.+))/gm);
  return Array.from(
    directives,
    ([, block, line]) => (block ?? line ?? '').match(/"[^"]*"|`[^`]*`|\S+/g) ?? [],
  )
    .flat()
    .map((word) => word.replace(/^["`]|["`]$/g, ''))
    .filter((folder) => !/^(?:\.\.|\/)/.test(folder));
}
