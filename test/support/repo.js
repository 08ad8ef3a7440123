import { execFileSync, execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, vi } from 'vitest';
import { skipWithout, WINDOWS } from './platform.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(PROJECT, 'bin/tagwright.js');
export const WEB = 'https://github.com/acme/kettle';

/** A folder that is deleted after the test, without git. `outside` is for files that must not be in it. */
export function folder() {
  // The temporary folder is behind a link on macOS, and may have a short name on Windows.
  const top = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'tagwright-test-')));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true, maxRetries: 10 }));
  fs.mkdirSync(join(top, 'repo'));
  return new Repo(join(top, 'repo'), top);
}

/** A repository with one released commit: `files`, or by default a package.json at `version`. */
export function project({ version = '1.0.0', tag = `v${version}`, files, config } = {}) {
  const repo = folder().init();
  if (files) repo.write(files);
  else repo.manifest(version);
  if (config) repo.config(config);
  repo.commit('chore: start');
  return tag ? repo.tag(tag) : repo;
}

class Repo {
  env = {};
  clock = 1700000000;

  constructor(dir, top) {
    this.dir = dir;
    this.top = top;
  }

  at(path) {
    return new Repo(this.path(path), this.top);
  }

  path(name) {
    return join(this.dir, name);
  }

  /** The address that git needs for a shallow clone. On Windows, git takes no third slash before the drive. */
  get url() {
    return `file://${this.dir.replaceAll(sep, '/')}`;
  }

  outside(name) {
    return join(this.top, name);
  }

  git(...args) {
    const date = `${(this.clock += 60)} +0000`;
    const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    // Each commit would start a second git, to find that there is nothing to tidy.
    return execFileSync('git', ['-c', 'maintenance.auto=false', ...args], {
      cwd: this.dir,
      env,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: Infinity,
    }).trimEnd();
  }

  init(...flags) {
    this.git('init', '-q', '-b', 'main', '--template=', ...flags);
    fs.appendFileSync(
      this.path('.git/config'),
      `[remote "origin"]\nurl = ${WEB}.git\nfetch = +refs/heads/*:refs/remotes/origin/*\n`,
    );
    return this.identify();
  }

  identify() {
    fs.appendFileSync(this.path('.git/config'), '[user]\nname = Test Author\nemail = author@example.com\n');
    return this;
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding);
  }

  /** The lines that hooks wrote, without the space and the CR that cmd.exe's `echo` leaves. */
  lines(name) {
    return this.read(name)
      .split(WINDOWS ? / *\r?\n/ : '\n')
      .slice(0, -1);
  }

  remove(name) {
    fs.rmSync(this.path(name));
    return this;
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  json(name) {
    return JSON.parse(this.read(name));
  }

  manifest(version, more = {}, dir = '.') {
    return this.write({
      [`${dir}/package.json`]: `${JSON.stringify({ name: 'kettle', version, ...more }, null, 2)}\n`,
    });
  }

  /** An object becomes .versionrc; a string is the default export of .versionrc.mjs. */
  config(value) {
    return this.write(
      typeof value === 'string'
        ? { '.versionrc.mjs': `export default ${value}` }
        : { '.versionrc': JSON.stringify(value) },
    );
  }

  commit(message) {
    fs.writeFileSync(this.outside('message'), message);
    this.git('add', '-A');
    this.git(
      'commit',
      '-q',
      '--allow-empty',
      '--allow-empty-message',
      '--cleanup=verbatim',
      '-F',
      this.outside('message'),
    );
    return this;
  }

  /** Commits a new file in `dir`. */
  change(message, dir = '.') {
    return this.write({ [`${dir}/file-${this.clock}.txt`]: `${this.clock}\n` }).commit(message);
  }

  tag(...names) {
    for (const name of names) this.git('tag', '-a', name, '-m', name);
    return this;
  }

  /** A release that was made by other means. */
  released(version) {
    return this.manifest(version).commit(`chore(release): ${version}`).tag(`v${version}`);
  }

  switch(...args) {
    this.git('switch', '-q', ...args);
    return this;
  }

  gitHook(name, script) {
    skipWithout("sh for git's hooks, filters and editor");
    this.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
    fs.chmodSync(this.path(`.git/hooks/${name}`), 0o755);
    return this;
  }

  /** Gives the repository a local origin that has everything so far. */
  withRemote() {
    this.git('init', '-q', '--bare', '-b', 'main', '../remote.git');
    this.git('remote', 'set-url', 'origin', this.outside('remote.git'));
    this.git('push', '-q', '-u', '--tags', 'origin', 'main');
    return this.at('../remote.git');
  }

  get head() {
    return this.git('rev-parse', 'HEAD');
  }

  get version() {
    return this.json('package.json').version;
  }

  get changelog() {
    return this.read('CHANGELOG.md');
  }

  /** The newest section of the changelog. */
  get newest() {
    return this.changelog.split(/^(?=##? \[?\d)/m)[1];
  }

  get tagsHere() {
    return this.git('tag', '--points-at', 'HEAD').split('\n').filter(Boolean);
  }

  get status() {
    return this.git('status', '--porcelain');
  }

  /** Everything that a failed run must leave as it was. */
  state() {
    const files = fs
      .readdirSync(this.dir, { recursive: true })
      .filter((name) => !/^\.git([\\/]|$)/.test(name))
      .sort();
    const describe = (name) => {
      const stats = fs.lstatSync(this.path(name));
      return [
        name,
        stats.mode,
        stats.isFile() && stats.size < 1e6 ? this.read(name, 'latin1') : stats.isFile() && stats.size,
      ];
    };
    const inGit = this.has('.git') && { refs: this.git('for-each-ref'), index: this.git('ls-files', '-s') };
    return { ...inGit, files: files.map(describe) };
  }

  node(args, input = '') {
    const options = {
      cwd: this.dir,
      env: { ...process.env, ...this.env },
      encoding: 'utf8',
      input,
      maxBuffer: Infinity,
      timeout: 60_000,
    };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, stdout, stderr, output: stdout + stderr };
  }

  run(...args) {
    return this.node([BIN, ...args]);
  }

  /** Runs until a hook kills the run with `KILL`, and expects that to happen. */
  killed(...args) {
    // A hook in cmd.exe has no $PPID.
    const preload = WINDOWS ? ['--import', 'data:text/javascript,process.env.RUN_PID=process.pid'] : [];
    const result = this.node([...preload, BIN, ...args]);
    expect(result.status, result.output).toBe(WINDOWS ? 1 : null);
    expect(result.stderr).not.toMatch(/^error/im);
    return result;
  }

  /** Starts a run as the leader of its own process group, where the system has those. */
  start(...args) {
    const child = spawn(process.execPath, [BIN, ...args], {
      cwd: this.dir,
      env: { ...process.env, ...this.env },
      detached: !WINDOWS,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    return { child, ended: once(child, 'close').then(([status]) => ({ status, output })) };
  }

  /** Waits for a hook to make the file `../reached`. */
  async reached() {
    await vi.waitUntil(() => this.has('../reached'), { timeout: 30_000, interval: 10 });
    fs.rmSync(this.outside('reached'));
  }

  ok(...args) {
    const result = this.run(...args);
    expect(result.status, result.output).toBe(0);
    return result;
  }

  cuts(version, ...args) {
    const result = this.ok(...args);
    expect([this.version, this.tagsHere]).toEqual([version, [`v${version}`]]);
    return result;
  }

  /** Runs a hint's command as a person would, by pasting it into sh or cmd.exe. */
  follow(command) {
    execSync(command, { cwd: this.dir, stdio: 'pipe' });
    return this;
  }

  /** Runs `work`, and expects it to change nothing. */
  untouched(work) {
    const before = this.state();
    const result = work();
    expect(this.state()).toEqual(before);
    return result;
  }

  /** Expects an error with this code, a hint and no stack trace, and returns its text. */
  fails(code, ...args) {
    const { status, stderr } = this.run(...args);
    expect(stderr).toMatch(new RegExp(`^error \\[${code}\\]: [^]+^hint: .`, 'm'));
    expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
    expect(status).toBeGreaterThan(0);
    return stderr;
  }

  refuses(code, ...args) {
    return this.untouched(() => this.fails(code, ...args));
  }

  /** Makes a package of this project's findable from the repository, under `name`. */
  install(name, source = PROJECT) {
    fs.mkdirSync(dirname(this.outside(`node_modules/${name}`)), { recursive: true });
    if (!this.has(`../node_modules/${name}`))
      fs.symlinkSync(source, this.outside(`node_modules/${name}`), 'junction');
    return this;
  }

  /** Runs a program that has Tagwright installed, and returns what it printed. */
  program(code, name = 'program.mjs') {
    this.install('tagwright').write({ [`../${name}`]: code });
    const { status, stdout, stderr } = this.node([this.outside(name)]);
    expect(status, stderr).toBe(0);
    return stdout.trim();
  }
}
