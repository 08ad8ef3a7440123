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
import { ReleaseError } from '../core/errors.js';
import {
  aboutPackage,
  forPackage,
  membersOf,
  versionInFiles,
  type Dependency,
  type Package,
} from '../core/facts/project.js';
import type { PublishStatus } from '../plan/result.js';
import { hookVariables } from '../plan/scopes.js';
import { versionsInCommits } from '../read/committed.js';
import { groupBy } from '../core/text/values.js';
import { shellWord } from '../core/text/words.js';
import { warning } from '../core/warnings.js';
import { targetOptions, type Delivery, type Outlet, type Subject } from './task.js';
import { filesNotOfTag, requireTagsFiles } from './same-files.js';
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
            look: async () => ({ status: await statusOf(outlet, delivery, parcel) }),
            async check(filesAreFinal) {
              parcel.check?.();
              const isSent = ({ to }: Dependency): boolean =>
                all.some((other) => other.target === target && other.pkg === to);
              await requirePublished(
                outlet,
                delivery,
                needed.get(pkg)?.filter((each) => !isSent(each)) ?? [],
              );
              if (filesAreFinal) await requireTagsFiles(outlet, delivery, parcel);
            },
            prepare: async () => parcel.pack?.(),
            send: () => parcel.send(),
          };
          all.push({ ...delivery, parcel });
        }
  return dependenciesFirst(all, (delivery) => all.filter((other) => delivery.waitsFor(other)));
}

async function statusOf(outlet: Outlet, delivery: Delivery, parcel: Parcel): Promise<PublishStatus> {
  const { repository, git, reporter } = outlet;
  const { subject, pkg, target } = delivery;
  if (parcel.isPrivate) return 'skipped';
  if (await parcel.isThere()) return 'already';
  const { commit } = subject;
  if (!commit || commit === git.head) return 'pending';
  // In fixed mode, a member that has been added since waits for the next release.
  const own = pkg === subject.pkg ? undefined : pkg.source;
  if (own && !(await versionsInCommits(repository, [{ file: own, commit }]))[0]) return 'skipped';
  if (!parcel.cannotTell || !outlet.wasPushed(subject)) return 'pending';
  if ((await filesNotOfTag(outlet, delivery, parcel)).length === 0) return 'pending';
  const message = `targets.${target} isn't run, since the files have changed after ${subject.tag}. Give it a \`check\`, which tells whether that release is there.`;
  reporter.warn(warning('NOT_PUBLISHED', aboutPackage(pkg, message)));
  return 'skipped';
}

/** Nobody could install a package whose sibling is neither in the registry nor sent by this run. */
async function requirePublished(
  outlet: Outlet,
  { subject, name, target }: Delivery,
  needed: readonly Dependency[],
): Promise<void> {
  for (const { to, peer } of Object.hasOwn(REGISTRIES, target) ? needed : []) {
    const version = peer ? undefined : versionInFiles(to);
    for (const parcel of version
      ? await parcelsFor(outlet, { ...subject, pkg: to, version }, to, target)
      : []) {
      if (parcel.isPrivate || (await parcel.isThere())) continue;
      const message = `${name} needs ${parcel.name} ${version}, which isn't published.`;
      if (!outlet.project.settings.package)
        throw new ReleaseError('PUBLISH_FAILED', message, {
          hint: `Release it first: \`tagwright --package ${shellWord(to.path)} --first-release\`.`,
        });
      outlet.reporter.warn(
        warning('NOT_PUBLISHED', `${message} Publish that too, by leaving out --package.`),
      );
    }
  }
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
    cannotTell: check === undefined,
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
