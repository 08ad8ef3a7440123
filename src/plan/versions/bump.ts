import { ReleaseError } from '../../core/errors.js';
import { chosenPackages, type Package, type Project, type VersionFile } from '../../core/facts/project.js';
import { bumped, type BumpRequest } from '../../core/versioning/manual.js';
import { warning, type Warning } from '../../core/warnings.js';
import { aboutPatterns, currentMatches } from '../files/patterns.js';
import type { Bump } from '../files/version-changes.js';
import type { VersionChange } from '../scopes.js';
import { highestOf, versionSharers } from './groups.js';

export interface BumpOptions extends BumpRequest {
  /** Bump every file from its own version. */
  each?: boolean | undefined;
}

/** What `bump` does to one package. It has no `bumps` where the condition doesn't hold. */
export interface PlannedBump extends VersionChange {
  /** The file that gives the version. */
  lead: VersionFile;
  bumps: Bump[];
  warnings: Warning[];
}

/** The chosen packages first, then those that share their versions. `startOf` gives a version to count from in place of the file's. */
export function planBump(
  project: Project,
  request: BumpOptions,
  startOf: (pkg: Package) => string | undefined = () => undefined,
): PlannedBump[] {
  const chosen = chosenPackages(project);
  const starts = [...new Set([...chosen, ...project.packages.filter((pkg) => filesOf(pkg).length)])].map(
    (pkg) => ({ pkg, current: startOf(pkg) ?? leadOf(pkg).version }),
  );
  const sharersOf = versionSharers(starts, project.workspace?.groups ?? []);
  const concerned = new Set(chosen.flatMap(sharersOf));
  return starts
    .filter((start) => concerned.has(start))
    .map((start) => {
      const { pkg, current } = start;
      const lead = leadOf(pkg);
      const leader = highestOf(sharersOf(pkg)) ?? start;
      const files = filesOf(pkg).flatMap((file) => currentMatches(pkg, file, current));
      const isLead = (file: VersionFile): boolean => file.entry === lead.entry;
      const bumps = files.flatMap((file) => {
        const version = request.each
          ? nextOf(pkg, file, isLead(file) ? current : file.version, request)
          : nextOf(leader.pkg, leadOf(leader.pkg), leader.current, request);
        return version === undefined ? [] : [{ file, version }];
      });
      const version = bumps.find(({ file }) => isLead(file))?.version ?? current;
      const warnings =
        request.each || request.level === 'sync' ? [] : aboutDisagreeingFiles(lead, bumps, version);
      if (bumps.length) warnings.push(...aboutPatterns(pkg, current, version));
      return { pkg, previousVersion: current, version, notes: '', lead, bumps, warnings };
    });
}

/** `bump` changes a manifest that the releases pass over, where there is no other. */
function filesOf({ files, passedOver }: Package): VersionFile[] {
  return files.length ? files : passedOver.map(({ file }) => file);
}

function leadOf(pkg: Package): VersionFile {
  const { source, path } = pkg;
  const lead = source ?? filesOf(pkg)[0];
  if (lead) return lead;
  const message = `No version file was found in ${path === '.' ? 'this folder' : path}.`;
  throw new ReleaseError('VERSION_NOT_FOUND', message, { hint: 'Name one with --package-files.' });
}

function nextOf(pkg: Package, file: VersionFile, from: string, request: BumpRequest): string | undefined {
  const { level } = request;
  const needsCounter = level === 'build' || (request.if && level && level !== 'sync');
  const withCounter = needsCounter && from === file.version && file.updater.withCounter?.(file.text);
  return bumped(pkg.versions, withCounter || from, file.entry.filename, request);
}

function aboutDisagreeingFiles(lead: VersionFile, bumps: readonly Bump[], version: string): Warning[] {
  const others = bumps
    .filter(({ file }) => file.version !== lead.version && !file.entry.updater && !file.entry.current)
    .map(({ file }) => file.entry.filename);
  const message = `The version files disagree: ${others.join(', ')} didn't have ${lead.version}. All are set to ${version}.`;
  return others.length ? [warning('FILES_DISAGREE', message)] : [];
}
