import { isToolFile } from '../../../core/facts/tool-files.js';
import type { Folder } from '../../../core/formats/format.js';
import { LERNA_JSON } from '../../../ecosystems/npm/files.js';
import { changesets } from './changesets.js';
import { cocogitto } from './cocogitto.js';
import { commitizen } from './commitizen.js';
import type { Carried, Imported } from './imported.js';
import { lerna } from './lerna.js';
import { pythonSemanticRelease } from './python-semantic-release.js';
import { Reading } from './reading.js';
import { releaseIt } from './release-it.js';
import { releasePlease } from './release-please/index.js';
import { semanticRelease } from './semantic-release.js';

/** The last three are often kept only to lint commits or run tasks, beside the tool that releases. */
const READERS: Record<string, (reading: Reading) => Carried | undefined> = {
  'release-please': releasePlease,
  'semantic-release': semanticRelease,
  'release-it': releaseIt,
  changesets,
  'python-semantic-release': pythonSemanticRelease,
  cocogitto,
  commitizen,
  Lerna: lerna,
};

/** One entry for each tool that has a config in the folder. One that can't be read has no options, and says so in `left`. */
export function importConfigs(folder: Folder): Imported[] {
  return Object.entries(READERS).flatMap(([tool, read]) => {
    const reading = new Reading(folder);
    const carried = read(reading);
    if (carried) reading.leaveUnasked();
    if (!carried && reading.left.size === 0) return [];
    const imported = { tool, from: [...reading.from], options: {}, ...carried, left: [...reading.left] };
    // This drops the keys that are undefined, which would blank other options when these are spread over them.
    return [JSON.parse(JSON.stringify(imported)) as Imported];
  });
}

/** Whether the config must never list a file, so that it can be deleted. Fixed mode keeps lerna.json up without an entry. */
export function isOldToolsFile(path: string, text?: string): boolean {
  return isToolFile(path, text) || path === LERNA_JSON;
}
