import { shellWord } from '../../core/text/shell.js';
import type { WorkspaceRules } from '../ecosystem.js';
import { foldersWith } from '../folders.js';
import { directives, GO_MOD, modulePath } from './go-mod.js';

/** The folders that the go command passes over. */
const IGNORED = /(?:^|\/)(?:testdata|vendor|_[^/]*)(?:\/|$)/;

export const goWorkspace: WorkspaceRules = {
  manifests: [GO_MOD],
  members(root) {
    const used = root.read('go.work', (text) => directives(text, 'use').flat()) ?? [];
    const inside = used.filter((folder) => !/^(?:\.\.|\/)/.test(folder));
    return foldersWith(root, [GO_MOD], inside);
  },
  search(root, folders) {
    const found =
      folders?.filter((folder) => root.has(`${folder}/${GO_MOD}`)) ?? foldersWith(root, [GO_MOD], ['**']);
    const modules = found.filter((folder) => !IGNORED.test(folder));
    return modules.some((folder) => folder !== '.') ? modules : [];
  },
  nameOf: () => undefined,
  isPackage: () => true,
  tagFormat: '{{path}}/v{{version}}',
  dependencies: {
    allows: (range, version) => range === `v${version}`,
    follow: (range) => range,
    nameIn: modulePath,
    // Only a module that is built against the local sibling counts. Any other keeps the published version that it was tested with.
    requirements(text, _, root) {
      const replaced = directives(text, 'replace').flatMap((words) =>
        words.at(-1)?.startsWith('.') ? words.slice(0, 1) : [],
      );
      return directives(text, 'require').flatMap(([path = '', range = '']) =>
        root.has('go.work') || replaced.includes(path)
          ? [{ key: path, target: path, range, dev: true, local: true, writing: 'sealed' }]
          : [],
      );
    },
    rewrite: () => [],
    renewal: (path, version) => `go get ${shellWord(`${path}@v${version}`)}`,
  },
};
