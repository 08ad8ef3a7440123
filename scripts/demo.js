// Makes a real release in a scratch repository, shows the result, and deletes the repository.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cwd = mkdtempSync(join(tmpdir(), 'tagwright-demo-'));
const env = { ...process.env, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' };
const run = (command, ...args) => execFileSync(command, args, { cwd, env, stdio: 'inherit' });
const git = (...args) => run('git', '--no-pager', ...args);

try {
  git('init', '-q', '-b', 'main');
  git('config', 'user.name', 'Demo');
  git('config', 'user.email', 'demo@example.com');
  writeFileSync(join(cwd, 'package.json'), '{\n  "name": "kettle",\n  "version": "1.0.0"\n}\n');
  git('add', '.');
  git('commit', '-qm', 'chore: start');
  git('tag', 'v1.0.0');
  for (const message of ['feat(lid): add a hinge', 'fix: stop the drip', 'docs: explain descaling']) {
    git('commit', '--allow-empty', '-qm', message);
  }

  console.log('$ tagwright');
  run(process.execPath, fileURLToPath(new URL('../bin/tagwright.js', import.meta.url)));
  console.log(
    `\n$ cat CHANGELOG.md\n${readFileSync(join(cwd, 'CHANGELOG.md'), 'utf8')}\n$ git log --oneline`,
  );
  git('log', '--oneline', '--decorate');
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
