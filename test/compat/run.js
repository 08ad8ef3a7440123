// Runs the end-to-end tests of each released commit against today's build. CONTRIBUTING.md has the usage.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
/** What a run of Tagwright uses. The tests, their fixtures and the manual stay the released commit's. */
const BUILD = ['bin', 'dist', 'templates', 'schema.json', 'package.json'];
const TOOLS = 'test/tools/node_modules';

const readJson = (path) => JSON.parse(fs.readFileSync(path, 'utf8'));
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
const titleOf = ({ file, test }) => `${file} > ${test}`;

function checkOut(commit, folder) {
  fs.mkdirSync(folder);
  run(PROJECT, 'git', 'archive', '--output', `${folder}.tar`, commit);
  run(folder, 'tar', '-xf', `${folder}.tar`);
  if (fs.existsSync(join(PROJECT, TOOLS)) && fs.existsSync(join(folder, TOOLS, '..')))
    fs.symlinkSync(join(PROJECT, TOOLS), join(folder, TOOLS));
  return folder;
}

function withOwnBuild(folder) {
  run(
    folder,
    'npm',
    'ci',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    '--loglevel=error',
  );
  run(folder, 'npm', 'run', 'build');
  return folder;
}

function withTodaysBuild(folder) {
  for (const name of BUILD) {
    fs.rmSync(join(folder, name), { recursive: true, force: true });
    fs.cpSync(join(PROJECT, name), join(folder, name), { recursive: true });
  }
  fs.symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

/** Each test's outcome. A file that fails outside its tests counts as one failed test. */
function runTests(folder, files, ...flags) {
  const report = `${folder}.json`;
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', `--outputFile=${report}`];
  spawnSync(process.execPath, [...args, ...files.map((file) => `test/e2e/${file}`), ...flags], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  return readJson(report).testResults.flatMap(({ name, message, assertionResults }) =>
    [
      ...assertionResults,
      ...(message ? [{ fullName: '', status: 'failed', failureMessages: [message] }] : []),
    ].map(({ fullName, status, failureMessages }) => ({
      file: relative(join(folder, 'test/e2e'), name),
      test: fullName,
      status,
      failure: stripVTControlCharacters(failureMessages.join('\n')).replaceAll(`${folder}/`, ''),
    })),
  );
}

/** Runs the failed tests against the commit's own build, where they must pass to say anything about today's. */
function passingThen(folder, failed) {
  if (failed.length === 0) return new Set();
  const names = failed.map(({ test }) => test.replace(/[^\w\s]/g, '\\$&')).join('|');
  const results = runTests(
    folder,
    [...new Set(failed.map(({ file }) => file))],
    `--testNamePattern=${names}`,
  );
  const broken = new Set(results.filter(({ status }) => status === 'failed').map(titleOf));
  return new Set(failed.map(titleOf).filter((title) => !broken.has(title)));
}

/** Prints how today's build differs from the commit, and returns the number of things to mend. */
function compare(commit, accepted, filters, top) {
  const today = withTodaysBuild(checkOut(commit, join(top, `${commit}-today`)));
  const isChosen = (file) => filters.length === 0 || filters.some((filter) => file.includes(filter));
  const files = fs.readdirSync(join(today, 'test/e2e')).filter(isChosen);
  console.log(`${commit}: ${files.length} test files`);
  if (files.length === 0) return undefined;
  const then = withOwnBuild(checkOut(commit, join(top, commit)));
  const results = runTests(today, files);
  const withStatus = (...wanted) => results.filter(({ status }) => wanted.includes(status));
  const failed = withStatus('failed');
  const skipped = withStatus('skipped', 'pending').map(titleOf);
  const explains = (entry, result) =>
    titleOf(entry) === titleOf(result) && result.failure.includes(entry.failure);
  const unlisted = failed.filter((result) => !accepted.some((entry) => explains(entry, result)));
  const passed = passingThen(then, unlisted);
  const gone = accepted.filter(
    (entry) =>
      isChosen(entry.file) &&
      !skipped.includes(titleOf(entry)) &&
      !failed.some((result) => explains(entry, result)),
  );
  for (const result of unlisted) {
    const kind = passed.has(titleOf(result)) ? 'DIFFERS' : 'FAILS ON ITS OWN BUILD TOO';
    const lines = result.failure
      .split('\n')
      .filter((line) => !/^\s+at .*(?:node_modules|node:|<anonymous>)/.test(line));
    console.log(`\n${kind}: ${titleOf(result)}\n${lines.join('\n').replace(/^/gm, '  ')}`);
  }
  for (const entry of gone)
    console.log(`\nNO LONGER OCCURS: ${titleOf(entry)}\n  Take it out of differences.json.`);
  console.log(
    `\n${commit}: ${withStatus('passed').length} passed, ${skipped.length} skipped, ${failed.length - unlisted.length} accepted, ` +
      `${unlisted.length} not accepted, ${gone.length} listed in vain\n`,
  );
  return unlisted.length + gone.length;
}

const differences = readJson(join(PROJECT, 'test/compat/differences.json'));
const words = process.argv.slice(2);
const named = Object.keys(differences).filter((commit) => words.includes(commit));
const filters = words.filter((word) => !named.includes(word)).map((word) => word.replace(/^.*\//, ''));
const top = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tagwright-compat-')));
try {
  const counts = (named.length ? named : Object.keys(differences))
    .map((commit) => compare(commit, differences[commit], filters, top))
    .filter((count) => count !== undefined);
  if (counts.length === 0) console.error(`No released commit or test file matches: ${filters.join(' ')}`);
  process.exitCode = counts.length && counts.every((count) => count === 0) ? 0 : 1;
} finally {
  fs.rmSync(top, { recursive: true, force: true });
}
