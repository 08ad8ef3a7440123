import { resolve } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { tomlString } from '../../core/formats/syntax/toml.js';
import { yamlAt } from '../../core/formats/syntax/yaml.js';
import { relativePath } from '../../core/text/path-spellings.js';
import { NPMRC, PNPM_WORKSPACE, YARNRC_YML } from './files.js';
import { managedMembers } from './members.js';
import { isYarnMirror, type NodePackage } from './package.js';

/** The addresses that a manager's own settings name, the strongest first. */
interface Addresses {
  /** These beat a scope's registry in an .npmrc. */
  firm?: unknown[];
  general?: unknown[];
}

/** npm reads neither a manifest's registry nor another manager's settings for every command, so it is told. */
export function registryFlags(pkg: NodePackage, name: string): string[] {
  const { publishConfig = {} } = pkg.manifest;
  const scope = /^@([^/]+)\//.exec(name)?.[1] ?? '';
  const { firm = [], general = [] } = managersAddresses(pkg, scope);
  const isText = (each: unknown): each is string => typeof each === 'string';
  const chosen = [publishConfig[`@${scope}:registry`], publishConfig.registry, ...firm].find(isText);
  const address = (chosen ?? general.find(isText))?.replace(
    /\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g,
    (_, braced?: string, fallback?: string, bare?: string) =>
      pkg.tools.env[braced ?? bare ?? ''] || (fallback ?? ''),
  );
  if (!address || isYarnMirror(address)) return [];
  // A scope's registry beats --registry.
  const options = scope && chosen ? ['registry', `@${scope}:registry`] : ['registry'];
  // An argument must not hold a password.
  return options.map((option) => `--${option}=${address.replace(/\/\/[^/]*@/, '//')}`);
}

/** npm reads one .npmrc of a project, so for a tarball it has to run beside the one that the manager would read. */
export function npmFolderOf({ folder: path, folders, manager }: NodePackage): string {
  const above = (steps: number): string => resolve(path, '../'.repeat(Math.max(steps, 0)));
  const counts = (folder: Folder, steps: number): unknown =>
    manager === 'npm' || manager === 'yarn-1'
      ? steps > 0 && managedMembers(folder)?.includes(relativePath(above(steps), path))
      : folder.read(NPMRC, (text) => /registry|_auth/.test(text));
  return above(folders.findIndex(counts));
}

/** The access that a manager's own settings name, which npm doesn't read. */
export function accessOf(pkg: NodePackage): unknown {
  if (pkg.manager === 'pnpm') return inYaml(pkg, PNPM_WORKSPACE, 'access').find(Boolean);
  if (pkg.manager !== 'yarn') return undefined;
  return pkg.tools.env.YARN_NPM_PUBLISH_ACCESS ?? inYaml(pkg, YARNRC_YML, 'npmPublishAccess').find(Boolean);
}

function managersAddresses(pkg: NodePackage, scope: string): Addresses {
  const { env, home } = pkg.tools;
  switch (pkg.manager) {
    case 'npm':
      return {};
    case 'pnpm': {
      const setting = (...path: string[]): unknown[] => inYaml(pkg, PNPM_WORKSPACE, ...path);
      const general = [...setting('registries', 'default'), ...setting('registry')];
      return { firm: setting('registries', `@${scope}`), general };
    }
    case 'yarn': {
      // It reads no .npmrc.
      const setting = (...path: string[]): unknown[] => inYaml(pkg, YARNRC_YML, ...path);
      const firm = [
        ...setting('npmScopes', scope, 'npmPublishRegistry'),
        ...setting('npmScopes', scope, 'npmRegistryServer'),
        env.YARN_NPM_PUBLISH_REGISTRY,
        ...setting('npmPublishRegistry'),
        env.YARN_NPM_REGISTRY_SERVER,
        ...setting('npmRegistryServer'),
      ];
      return { firm };
    }
    case 'yarn-1': {
      const setting = (key: string): unknown[] =>
        isInNpmrc(pkg, key) ? [] : inEach(pkg, '.yarnrc', (text) => yarnrcValue(text, key));
      return { firm: setting(`@${scope}:registry`), general: setting('registry') };
    }
    case 'bun': {
      const setting = (key: string, ...path: string[]): unknown[] => {
        const look = (text: string): unknown =>
          tomlString(text, 'install', ...path, 'url') ?? tomlString(text, 'install', ...path);
        const ofProject = pkg.folders.map((folder) => folder.read('bunfig.toml', look));
        const ofUser = pkg.tools.folder(env.XDG_CONFIG_HOME ?? home).read('.bunfig.toml', look);
        return isInNpmrc(pkg, key) ? ofProject : [...ofProject, ofUser];
      };
      const firm = [`@${scope}`, scope].flatMap((name) => setting(`@${scope}:registry`, 'scopes', name));
      return { firm, general: setting('registry', 'registry') };
    }
  }
}

/** What each settings file of that name says, from the package up to git's root and then in the home folder. */
function inEach(
  { folders, tools }: NodePackage,
  filename: string,
  look: (text: string) => unknown,
): unknown[] {
  return [...folders, tools.folder(tools.home)].map((folder) => folder.read(filename, look));
}

function inYaml(pkg: NodePackage, filename: string, ...path: string[]): unknown[] {
  return inEach(pkg, filename, (text) => yamlAt(text, ...path)?.value);
}

/** A key in an .npmrc beats the same setting in a .yarnrc, and in the user's .bunfig.toml. */
function isInNpmrc({ folders, tools }: NodePackage, key: string): boolean | undefined {
  const sets = (text: string): boolean => text.split('\n').some((line) => line.split('=')[0]?.trim() === key);
  const userconfig = tools.env.npm_config_userconfig ?? tools.env.NPM_CONFIG_USERCONFIG ?? NPMRC;
  return (
    folders.some((folder) => folder.read(NPMRC, sets)) || tools.folder(tools.home).read(userconfig, sets)
  );
}

function yarnrcValue(text: string, key: string): string | undefined {
  const settings = Array.from(text.matchAll(/^"?([^\s"]+)"?[ \t]+"?([^\s"]+)/gm));
  return settings.findLast(([, name]) => name === key)?.[2];
}
