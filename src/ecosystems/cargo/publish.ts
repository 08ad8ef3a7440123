import { dirname, join, sep } from 'node:path';
import { tomlString } from '../../core/formats/syntax/toml.js';
import {
  commandFailed,
  publishFailed,
  type Artifact,
  type Ran,
  type Registry,
  type Tools,
} from '../registry.js';
import { CARGO_TOML } from './crates.js';

export interface CargoTarget {
  registry?: string;
}

interface CrateMetadata {
  name: string;
  version: string;
  manifest_path: string;
  /** The registries that it may go to; null for any. */
  publish: string[] | null;
  dependencies: { name: string; kind: string | null; req: string; path?: string }[];
}

const CONFIGS = ['config', 'config.toml'];
const CRATES_IO = 'crates-io';
/** This matches only Cargo's and the registry's exact words. A build that fails may well say "already exists" too. */
const IS_THERE = /\bcrate \S+@\S+ already exists|\bcrate version `\S+` is already uploaded/;

/** It publishes crate by crate, since `cargo publish --workspace` stops at the first that is there already. */
export const cargoRegistry: Registry<CargoTarget> = {
  target: 'cargo',
  options: { registry: 'word' },
  loginFiles: CONFIGS.map((name) => `.cargo/${name}`),
  async artifactsOf(source, options, tools) {
    const { folder, isAlone, versionInFiles } = source;
    if (!tools.folder(folder).has(CARGO_TOML)) return [];
    const ran = await tools.run('cargo', ['metadata', '--no-deps', '--format-version=1'], { cwd: folder });
    if (!ran.ok) throw commandFailed('cargo metadata', ran);
    const crates = (JSON.parse(ran.stdout) as { packages: CrateMetadata[] }).packages.filter(
      ({ manifest_path: path, version }) =>
        dirname(path) === folder || (isAlone && path.startsWith(folder + sep) && version === versionInFiles),
    );
    return crates.map((crate) => crateArtifact(crate, source.version, options, tools));
  },
};

function crateArtifact(crate: CrateMetadata, version: string, options: CargoTarget, tools: Tools): Artifact {
  const { name, publish: allowed, dependencies } = crate;
  const cwd = dirname(crate.manifest_path);
  const registry =
    options.registry ?? (allowed?.length === 1 ? allowed[0] : undefined) ?? defaultRegistry(cwd, tools);
  if (!options.registry && allowed?.length && !allowed.includes(registry))
    throw publishFailed(
      `${name} may go to several registries, and none is chosen: ${allowed.join(', ')}.`,
      `Choose one with \`targets.cargo.registry\`, as in --targets.cargo.registry=${allowed[0]}.`,
    );
  const cargo = (args: string[], shown?: boolean): Promise<Ran> =>
    tools.run('cargo', [...args, `--package=${name}`], { cwd, shown });
  const isThere = async (): Promise<boolean> => {
    // In the project, `cargo info` would write a Cargo.lock.
    const configs = configFiles(cwd, tools).map((path) => `--config=${path}`);
    const args = ['info', ...configs.toReversed(), `--registry=${registry}`, '--', `${name}@${version}`];
    const ran = await tools.run('cargo', args, { cwd: tools.scratchFolder() });
    // Before Cargo 1.82 there is no `info`, and publishing tells.
    if (ran.ok || /could not find|no such (?:sub)?command/.test(ran.output)) return ran.ok;
    throw commandFailed('cargo info', ran);
  };
  return {
    name,
    folder: cwd,
    // Cargo drops a dev dependency that has no version.
    needs: dependencies.flatMap(({ name: other, kind, req, path }) =>
      path && (kind !== 'dev' || req !== '*') ? [other] : [],
    ),
    isPrivate: allowed !== null && !allowed.includes(registry),
    isThere,
    async contents() {
      const ran = await cargo(['package', '--list', '--allow-dirty']);
      if (!ran.ok) throw commandFailed('cargo package', ran);
      return ran.stdout.split('\n').filter((file) => file !== 'Cargo.lock');
    },
    pack() {
      if (crate.version === version) return Promise.resolve();
      const message = `${name} would be published as ${crate.version}, and not as ${version}.`;
      throw publishFailed(message, 'Let the release bump its Cargo.toml.');
    },
    async send() {
      const ran = await cargo(['publish', `--registry=${registry}`], true);
      if (ran.ok) return { status: 'done' };
      if (IS_THERE.test(ran.output)) return { status: 'already' };
      const failure = commandFailed('cargo publish', ran);
      if (await isThere().catch(() => false)) return { status: 'done', trouble: failure.message };
      throw failure;
    },
  };
}

/** Lists the project's own Cargo configs, nearest first. */
function configFiles(cwd: string, tools: Tools): string[] {
  return tools.foldersAbove(cwd).flatMap((folder, up) =>
    CONFIGS.filter((name) => folder.has(`.cargo/${name}`))
      .slice(0, 1)
      .map((name) => join(cwd, '../'.repeat(up), '.cargo', name)),
  );
}

function defaultRegistry(cwd: string, tools: Tools): string {
  const home = tools.env.CARGO_HOME ?? join(tools.home, '.cargo');
  const configured = [...configFiles(cwd, tools), ...CONFIGS.map((name) => join(home, name))].map((path) =>
    tools.folder(cwd).read(path, (text) => tomlString(text, 'registry', 'default')),
  );
  return tools.env.CARGO_REGISTRY_DEFAULT ?? configured.find(Boolean) ?? CRATES_IO;
}
