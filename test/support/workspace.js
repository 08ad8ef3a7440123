import { folder } from './repo.js';

/** pot needs lid, tray needs pot, and cup stands alone. All are released as 1.0.0. */
export function workspace({ range = '^1.0.0', config, prepare } = {}) {
  const repo = folder().init();
  repo.write({
    'package.json': '{ "name": "kitchen", "private": true, "workspaces": ["packages/*"] }\n',
    '.gitignore': 'node_modules\n.yarn\n',
  });
  repo.member = (name, more = {}, version = '1.0.0') =>
    repo.manifest(version, { name, ...more }, `packages/${name}`);
  repo.of = (name) => repo.json(`packages/${name}/package.json`);
  repo.member('lid').member('cup');
  repo.member('pot', { dependencies: { lid: range } }).member('tray', { dependencies: { pot: '~1.0.0' } });
  repo.config({ workspaces: true, ...config });
  prepare?.(repo);
  return repo.commit('chore: start').tag('lid@1.0.0', 'cup@1.0.0', 'pot@1.0.0', 'tray@1.0.0');
}
