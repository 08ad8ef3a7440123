import type { CommandTarget } from '../config/shapes.js';
import { cargoRegistry } from '../ecosystems/cargo/publish.js';
import { npmRegistry } from '../ecosystems/npm/publish.js';
import {
  commandFailed,
  dependenciesFirst,
  type Parcel,
  type Ran,
  type Registry,
} from '../ecosystems/registry.js';
import { forPackage, membersOf, type Package } from '../facts/project.js';
import { hookVariables } from '../plan/scopes.js';
import { groupBy } from '../text/values.js';
import { targetOptions, type Delivery, type Outlet, type Subject } from './delivery.js';
import { requireTagsFiles } from './same-files.js';
import type { Toolbox } from './tools.js';

const REGISTRIES: Record<string, Registry<object>> = { npm: npmRegistry, cargo: cargoRegistry };

/** What goes to the registries and to the user's own commands, dependencies first. */
export async function registryDeliveries(outlet: Outlet, subjects: readonly Subject[]): Promise<Delivery[]> {
  const { workspace } = outlet.project;
  const needed = groupBy(workspace?.dependencies.filter(({ dev }) => !dev) ?? [], ({ from }) => from);
  const all: (Delivery & { parcel: Parcel })[] = [];
  for (const subject of subjects)
    for (const pkg of new Set([...membersOf(workspace, subject.pkg), subject.pkg]))
      for (const target of Object.keys(pkg.settings.targets ?? {}).filter((name) => name !== 'forge'))
        for (const parcel of await forPackage(pkg, () => parcelsFor(outlet, subject, pkg, target))) {
          // In fixed mode the root may be a member too.
          if (all.some((other) => other.target === target && other.parcel.folder === parcel.folder)) continue;
          const isNeeded = (other: Delivery): boolean =>
            (other.target === target && parcel.needs?.includes(other.name)) ||
            (needed.get(pkg)?.some(({ to }) => to === other.pkg) ?? false);
          const delivery: Delivery = {
            subject,
            pkg,
            target,
            name: parcel.name,
            waitsFor: isNeeded,
            look: async () => ({
              status: parcel.isPrivate ? 'skipped' : (await parcel.isThere()) ? 'already' : 'pending',
            }),
            async check(filesAreFinal) {
              parcel.check?.();
              if (filesAreFinal) await requireTagsFiles(outlet, delivery, parcel);
            },
            prepare: async () => parcel.pack?.(),
            send: () => parcel.send(),
          };
          all.push({ ...delivery, parcel });
        }
  return dependenciesFirst(all, (delivery) => all.filter((other) => delivery.waitsFor(other)));
}

async function parcelsFor(outlet: Outlet, subject: Subject, pkg: Package, target: string): Promise<Parcel[]> {
  const { project, tools } = outlet;
  const options = targetOptions(pkg, target);
  const registry = Object.hasOwn(REGISTRIES, target) ? REGISTRIES[target] : undefined;
  if (!options) return [];
  if (registry) {
    const source = {
      folder: pkg.settings.cwd,
      version: subject.version,
      versionInFiles: pkg.source?.version,
      isAlone: !project.workspace,
      isHighest: outlet.isHighest(subject),
    };
    return registry.parcelsOf(source, options, tools);
  }
  // In fixed mode there is one release, so the root's command runs once, as its hooks do.
  const isInherited = pkg !== subject.pkg && pkg.options?.targets?.[target] === undefined;
  return isInherited ? [] : [commandParcel(tools, subject, pkg, target, options as CommandTarget)];
}

/** Without a `check`, nothing can tell that it is there, and `run` must be safe to repeat. */
function commandParcel(
  tools: Toolbox,
  subject: Subject,
  pkg: Package,
  target: string,
  { run, check }: CommandTarget,
): Parcel {
  const {
    name,
    settings: { cwd },
  } = pkg;
  let env: Record<string, string> | undefined;
  const shell = async (command: string, shown: boolean): Promise<Ran> => {
    env ??= hookVariables({ ...subject, name }, tools.scratch.file('notes.md', await subject.notes()));
    return tools.run(command, undefined, { cwd, shown, env });
  };
  const isThere = async (): Promise<boolean> => check !== undefined && (await shell(check, false)).ok;
  return {
    name,
    folder: cwd,
    isPrivate: false,
    isThere,
    async send() {
      const ran = await shell(run, true);
      if (ran.ok) return { status: 'done' };
      const failure = commandFailed(`The command of targets.${target}`, ran);
      if (await isThere()) return { status: 'done', trouble: failure.message };
      throw failure;
    },
  };
}
