import { join } from 'node:path';
import type { VersionMention } from '../../../core/facts/files.js';
import type { Package } from '../../../core/facts/project.js';
import { groupBy, toArray } from '../../../core/text/values.js';
import { findPlaces } from '../../../core/updaters/places.js';
import { asEntry, type FileEntry } from '../../../core/updaters/updater.js';
import { entriesToAdd, optionsWithFiles } from '../../../plan/files/left-behind.js';
import { fileAt, relativePath } from '../../../system/files/paths.js';
import { textOf } from '../files.js';
import { ownerOfFiles } from '../package-settings.js';
import type { ProjectReader } from '../project-reader.js';
import { tagsByPackage } from '../replay/compare.js';
import type { Trial } from '../replay/replay.js';
import { amended, withKind, type Amendment } from './amendment.js';

/** Files that several releases wrote, though the last one's own commit didn't. */
export function withForgottenFiles(trial: Trial, reader: ProjectReader): Amendment[] {
  const { options, outcomes, project } = trial;
  const ownerOf = ownerOfFiles(project);
  const entries = new Map<Package, FileEntry[]>();
  for (const [name, [newest, again]] of groupBy(withKind(outcomes, 'leftBehind'), ({ subject }) => subject)) {
    const path = join(reader.repository?.root ?? '', name);
    const pkg = ownerOf(path);
    const text = textOf(path);
    if (!pkg || !text || !newest || !again) continue;
    const tag = tagsByPackage([pkg], newest.release).get(pkg);
    if (!tag) continue;
    const offsets = findPlaces(text, tag.version, newest.release.lines.get(name) ?? []);
    const mention: VersionMention = { ...fileAt(path, reader.cwd), text, offsets };
    entries.set(pkg, [...(entries.get(pkg) ?? []), ...entriesToAdd(pkg, tag.version, [mention])]);
  }
  const learned = [...entries]
    .filter(([{ settings }, more]) => more.length > 0 && !settings.skip.files)
    .map(([pkg, more]) => [pkg, optionsWithFiles(pkg, more)] as const);
  return amended(options, learned);
}

/** Files that most releases left as they were: their number is another thing's, and was the same by chance. */
export function withoutOthersFiles(trial: Trial, reader: ProjectReader): Amendment[] {
  const { options, outcomes, project } = trial;
  const timesKept = (name: string): number => outcomes.filter(({ kept }) => kept.includes(name)).length;
  const others = [...groupBy(withKind(outcomes, 'overwritten'), ({ subject }) => subject)]
    .filter(([name, { length }]) => length > Math.max(1, timesKept(name)))
    .map(([name]) => join(reader.repository?.root ?? '', name));
  const learned = [...groupBy(others, ownerOfFiles(project))].flatMap(([pkg, paths]) => {
    if (!pkg) return [];
    const ofMembers = new Set(pkg.standsFor?.flatMap(({ files }) => files));
    const own = pkg.files.filter((file) => !ofMembers.has(file) && file.path !== pkg.source?.path);
    const names = paths
      .filter((path) => own.some((file) => file.path === path))
      .map((path) => relativePath(pkg.settings.cwd, path));
    const rest = toArray(pkg.settings.bumpFiles).filter((entry) => !names.includes(asEntry(entry).filename));
    const bumpFiles = [...rest, ...names.map((name) => `!${name}`)];
    return names.length ? [[pkg, { bumpFiles }] as const] : [];
  });
  return amended(options, learned);
}
