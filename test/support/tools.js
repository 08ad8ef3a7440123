import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { test } from 'vitest';
import { WINDOWS } from './platform.js';

const ENDINGS = WINDOWS ? ['.exe', '.cmd'] : [''];

const isInstalled = (tool) =>
  process.env.PATH.split(delimiter).some((dir) =>
    ENDINGS.some((ending) => existsSync(resolve(dir, tool + ending))),
  );

/** `test`, or a visibly skipped one where a tool is missing. With REQUIRE_TOOLS set, as in CI, that is an error. */
export function testWith(...tools) {
  const missing = tools.filter((tool) => !isInstalled(tool));
  if (missing.length && process.env.REQUIRE_TOOLS) throw new Error(`Not installed: ${missing.join(', ')}`);
  return test.skipIf(missing.length > 0);
}

/** `test`, or a visibly skipped one under an older git. Debian 12 has none that is new enough, so CI runs these with conda-forge's. */
export function testWithGit(least) {
  const [installed] = /\d+\.\d+/.exec(spawnSync('git', ['--version'], { encoding: 'utf8' }).stdout);
  return test.skipIf(installed.localeCompare(least, 'en', { numeric: true }) < 0);
}

/** The path of a program of test/tools, which `npm ci --prefix test/tools --ignore-scripts` installs. */
export function extraTool(name) {
  const modules = join(import.meta.dirname, '../tools/node_modules');
  if (name !== 'bun') return join(modules, '.bin', name);
  // Bun's own launcher is put in place by an install script.
  const builds = existsSync(join(modules, '@oven')) ? readdirSync(join(modules, '@oven')).sort() : [];
  const build = builds.findLast((each) => !each.includes('musl')) ?? 'missing';
  return join(modules, '@oven', build, 'bin/bun');
}
