import type { CommandTarget } from '../../config/shapes.js';
import type { Package, Project } from '../../core/facts/project.js';
import { REGISTRIES } from '../../ecosystems/index.js';
import type { Registry } from '../../ecosystems/registry.js';

/** A target's options; undefined where it is off. */
export function targetOptions<T extends object>({ settings }: Package, name: string): T | undefined {
  const given = settings.targets?.[name];
  return given ? ((given === true ? {} : given) as T) : undefined;
}

/** Undefined for a target that is off. One with a `run` is the user's own command, whatever its name. */
export function registryOf(pkg: Package, target: string): Registry | undefined {
  const options = targetOptions<Partial<CommandTarget>>(pkg, target);
  return options && !options.run ? REGISTRIES.find((each) => each.target === target) : undefined;
}

/** Whether a `prepublish` hook, the root's or its own, builds the package. */
export function hasBuildHook({ settings, workspace }: Project, pkg: Package): boolean {
  const members = workspace ? (pkg.standsFor ?? [pkg]) : [];
  return [settings, ...members.map((member) => member.settings)].some(({ scripts }) => scripts.prepublish);
}
