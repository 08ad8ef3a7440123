import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadLayers } from '../config/load.js';
import { mergeLayers, toSettings } from '../config/resolve.js';
import type { Layer, Options, Settings } from '../config/types.js';
import { ReleaseError } from '../errors.js';
import { realPath } from '../files/paths.js';
import { Reporter } from '../terminal/reporter.js';
import { releaseTime } from '../text/dates.js';
import { toArray } from '../text/values.js';

/** What one command or library call goes by. */
export interface Session {
  settings: Settings;
  /** The options that were really given: the config's, and the flags or call options over them. */
  given: { config: Options; call: Options };
  reporter: Reporter;
  now: Date;
}

export async function openSession(options: Options, { resultOnly = false } = {}): Promise<Session> {
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);
  const callLayer: Layer = { values: { ...options }, placeOf: () => '' };
  const call = mergeLayers([callLayer], warn);
  const cwd = realPath(resolve(call.cwd ?? '.'));
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new ReleaseError('USAGE', `The folder ${cwd} doesn't exist.`, { hint: 'Check `cwd`.' });
  }
  const layers =
    call.config === false ? [] : await loadLayers(cwd, toArray(call.config === true ? [] : call.config));
  const config = mergeLayers(layers, warn);
  const settings = toSettings([config, call], cwd);
  const reporter = new Reporter({ ...settings, resultOnly: resultOnly || settings.json });
  for (const warning of warnings) reporter.warn(warning);
  return { settings, given: { config, call }, reporter, now: releaseTime(process.env.SOURCE_DATE_EPOCH) };
}
