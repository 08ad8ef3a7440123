import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFINITIONS } from '../config/spellings.js';
import { ReleaseError } from '../core/errors.js';
import { shellFlag, shellWord } from '../core/text/shell.js';
import { attempt, toArray } from '../core/text/values.js';
import { kebabCase } from '../core/text/words.js';
import { NPMRC } from '../ecosystems/npm/files.js';
import { isFile, readText } from '../system/files/read.js';
import { flagMeant } from './slips.js';

/** npm has settings of these names itself. `dryRun` is honoured. */
const NPMS_OWN = new Set([
  'dryRun',
  'silent',
  'verbose',
  'json',
  'workspaces',
  'package',
  'packages',
  'message',
  'cwd',
  'config',
]);

/** What npm makes of our one-letter flags. It has `-p` and `-a` itself, but they do nothing for a script. */
const SHORT_FLAGS = { r: 'releaseAs', t: 'tagPrefix', parseable: 'prerelease', all: 'commitAll' };

/**
 * `npm run release --prerelease alpha` has no `--`, so npm keeps the flag and only sets a variable. Going on would make
 * a release that nobody asked for.
 */
export function refuseFlagsThatNpmKept(args: readonly string[], env: NodeJS.ProcessEnv): void {
  const { npm_lifecycle_event: script, npm_lifecycle_script: line = '' } = env;
  if (!script || script === 'npx') return;
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const names = new Map(
    [...DEFINITIONS].flatMap(([name, { only }]) =>
      NPMS_OWN.has(name) || only === 'code' ? [] : [[plain(name), name]],
    ),
  );
  for (const [variable, name] of Object.entries(SHORT_FLAGS)) names.set(variable, name);
  if (isFile(env.npm_config_call ?? '')) names.set('call', 'config');
  // After the script's own arguments come the words that npm passed on, and then all that followed a `--`.
  const own = line.split(/\s+/).map((word) => word.replace(/["']/g, ''));
  const passed = args.filter((_, index) => args.slice(0, index + 1).some((arg) => !own.includes(arg)));
  const takeWord = (): string | undefined => (passed[0]?.startsWith('-') ? undefined : passed.shift());
  const npmrc = [join(env.npm_config_local_prefix ?? '.', NPMRC), env.npm_config_userconfig ?? '']
    .flatMap((path) => (isFile(path) ? (readText(path)?.match(/^[\w.-]+/gm) ?? []) : []))
    .map(plain);
  const kept = Object.entries({ ...droppedByShell(), ...env }).flatMap(([variable, value = '']) => {
    const [, head = '', keys = ''] = /^npm_config_([^.]+)(.*)$/.exec(variable) ?? [];
    // A script may pass the variable on by itself.
    if (!head || line.includes(variable) || npmrc.includes(plain(head + keys))) return [];
    const negated = value === '' ? names.get(`no${plain(head)}`) : undefined;
    const name = negated ?? names.get(plain(head));
    const given = (): string => shellWord((value === 'true' ? takeWord() : value) ?? '');
    if (!name) return value ? toArray(flagMeant(plain(head))?.replace('ID', given)) : [];
    const isIn = (list: readonly string[]): boolean =>
      list.some((arg) => plain(arg.replace(/^--no-|[=.].*/g, '')) === plain(head));
    const asksNoMore = ['true', ''].includes(value)
      ? passed.every((arg) => arg.startsWith('-'))
      : args.some((arg) => arg === value || arg.endsWith(`=${value}`));
    if (isIn(passed) || (isIn(args) && asksNoMore)) return [];
    const takesValue = DEFINITIONS.get(name)?.value !== undefined;
    const flag = `--${value === '' && !negated && !takesValue ? 'no-' : ''}${kebabCase(name)}${keys}`;
    // npm takes a flag that it doesn't know for a switch, and passes the next word on.
    const word =
      value === 'true' ? (takesValue ? takeWord() : undefined) : takesValue || value ? value : undefined;
    return [word === undefined ? flag : shellFlag(flag, word)];
  });
  if (kept.length === 0) return;
  const rest = [...passed.map(shellWord), ...(env.npm_config_dry_run === 'true' ? ['--dry-run'] : [])];
  const command = ['npm run', shellWord(script), shellWord('--'), ...kept, ...rest].join(' ');
  throw new ReleaseError('USAGE', `npm kept ${kept.join(' and ')} for itself, so Tagwright didn't get it.`, {
    hint: `Put -- before the flags: \`${command}\`. PowerShell drops a bare --, but keeps '--'.`,
  });
}

/** Debian's `sh` doesn't pass on a variable with a dot in its name, such as that of `--skip.tag`. Linux shows what it was given. */
function droppedByShell(): NodeJS.ProcessEnv {
  const environment = attempt(() => readFileSync(`/proc/${process.ppid}/environ`, 'utf8')) ?? '';
  const given = environment.matchAll(/(?<![^\0])(npm_config_[\w-]+\.[\w.-]+)=([^\0]*)/g);
  return Object.fromEntries(Array.from(given, ([, name = '', value]) => [name, value]));
}
