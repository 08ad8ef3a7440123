import type { Folder } from '../../formats/format.js';
import { tomlString } from '../../formats/syntax/toml.js';
import { yamlAt } from '../../formats/syntax/yaml.js';
import type { Tools } from '../registry.js';
import { PNPM_WORKSPACE, type NodeManager } from './members.js';

/** The registry that a manifest or its manager's own settings name. npm reads neither for every command, so it is told. */
export function registryOf(
  { name, publishConfig = {} }: { name: string; publishConfig?: Record<string, unknown> },
  manager: NodeManager,
  folders: readonly Folder[],
  env: Tools['env'],
): string | undefined {
  const scope = /^@([^/]+)\//.exec(name)?.[1] ?? '';
  const inYaml = (filename: string, ...paths: string[][]): unknown[] =>
    paths.flatMap((path) =>
      folders.map((folder) => folder.read(filename, (text) => yamlAt(text, ...path)?.value)),
    );
  const settings: Partial<Record<NodeManager, () => unknown[]>> = {
    yarn: () => [
      ...inYaml(
        '.yarnrc.yml',
        ['npmScopes', scope, 'npmPublishRegistry'],
        ['npmScopes', scope, 'npmRegistryServer'],
      ),
      env.YARN_NPM_PUBLISH_REGISTRY,
      ...inYaml('.yarnrc.yml', ['npmPublishRegistry']),
      env.YARN_NPM_REGISTRY_SERVER,
      ...inYaml('.yarnrc.yml', ['npmRegistryServer']),
    ],
    pnpm: () => inYaml(PNPM_WORKSPACE, ['registries', `@${scope}`], ['registries', 'default'], ['registry']),
    bun: () =>
      [['scopes', `@${scope}`], ['scopes', scope], ['registry']].flatMap((path) =>
        folders.map((folder) =>
          folder.read(
            'bunfig.toml',
            (text) => tomlString(text, 'install', ...path, 'url') ?? tomlString(text, 'install', ...path),
          ),
        ),
      ),
  };
  const found = [
    publishConfig[`@${scope}:registry`],
    publishConfig.registry,
    ...(settings[manager]?.() ?? []),
  ].find((each) => typeof each === 'string');
  const address = found?.replace(
    /\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g,
    (_, braced?: string, fallback?: string, bare?: string) => env[braced ?? bare ?? ''] || (fallback ?? ''),
  );
  // An argument must not hold a password.
  return address && !isYarnMirror(address) ? address.replace(/\/\/[^/@]*@/, '//') : undefined;
}

/** Yarn's default is another name for npm's own registry, under which npm finds no login. */
export function isYarnMirror(address: string | undefined): boolean {
  return /\.yarnpkg\.com\b/.test(address ?? '');
}
