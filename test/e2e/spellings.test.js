import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { describe, expect, test, TestRunner } from 'vitest';
import { released, tagged } from '../support/monorepo.js';
import { js } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

/** Where case counts, a link named .GIT makes a run take the file system for one that ignores it. */
function ignoringCase(repo) {
  if (repo.has('.GIT')) return repo;
  symlinkSync('.git', repo.path('.GIT'));
  mkdirSync(repo.path('.git/info'), { recursive: true });
  return repo.write({ '.git/info/exclude': '.GIT\n' });
}

function respell(repo, from, to) {
  if (!repo.has('.GIT')) TestRunner.getCurrentTest().context.skip('needs a file system that ignores case');
  renameSync(repo.path(from), repo.path('between'));
  renameSync(repo.path('between'), repo.path(to));
}

describe('a name in another case than git has', () => {
  test('picks a package with --package', () => {
    const repo = workspace().change('fix: seal', 'packages/cup').change('fix: dent', 'packages/tray');
    expect(released(ignoringCase(repo), '--package', './Packages/CUP/')).toBe('cup@1.0.1');
  });

  test('finds the commits with --path, from a subfolder too', () => {
    const repo = project({ files: { 'app/package.json': '{"version":"1.0.0"}' } });
    repo.change('feat: hinge', 'app/Src').change('feat!: shelf', 'app/Src/Docs').change('feat!: other');
    ignoringCase(repo).at('app').ok('--path', 'src', '--path', ':!src/docs');
    expect(repo.tagsHere).toEqual(['v1.1.0']);
  });

  test('matches in an absolute glob', () => {
    const repo = project({
      files: { 'package.json': '{"version":"1.0.0"}', 'src/v.json': '{"version":"1.0.0"}' },
    });
    ignoringCase(repo.change('fix: seal')).ok('--bumpFiles', repo.path('SRC/*.json'));
    expect(repo.json('src/v.json').version).toBe('1.0.1');
  });

  test('puts a package in a group', () => {
    const repo = workspace({ config: { workspaces: { groups: [['Packages/CUP', '*/TR*']] } } });
    expect(released(ignoringCase(repo.change('feat: handle', 'packages/cup')))).toBe('cup@1.1.0 tray@1.1.0');
  });

  test.each([
    ['package.json', '{ "private": true, "workspaces": ["packages/*", "!Packages/cup"] }'],
    ['pnpm-workspace.yaml', "packages: ['packages/*', '!Packages/cup']"],
    ['package.json', '{ "private": true, "workspaces": ["packages/*", "!**/Cup"] }'],
  ])('takes a member out in %s', (file, text) => {
    const repo = workspace({ prepare: (each) => each.write({ [file]: text }) });
    repo.change('feat: handle', 'packages/cup').change('fix: dent', 'packages/tray');
    expect(released(ignoringCase(repo))).toBe('tray@1.0.1');
  });

  test("finds a member's version and ranges in the lockfile", () => {
    const lock = (lid, pot) => ({
      lockfileVersion: 3,
      packages: {
        'packages/Lid': { version: lid },
        'packages/POT': { version: pot, dependencies: { lid: `^${lid}` } },
      },
    });
    const files = { 'package-lock.json': JSON.stringify(lock('1.0.0', '1.0.0')) };
    const repo = workspace({ prepare: (each) => each.write(files) }).change('feat!: hinge', 'packages/lid');
    ignoringCase(repo).ok();
    expect(repo.json('package-lock.json')).toEqual(lock('2.0.0', '1.0.1'));
  });

  test('leads to a crate', () => {
    const crate = (name) => `[package]\nname = "${name}"\nversion = "1.0.0"\n`;
    const files = {
      'Cargo.toml': `[workspace]\nmembers = ["crates/lid", "crates/pot"]\n`,
      'Crates/lid/Cargo.toml': crate('lid'),
      'Crates/pot/Cargo.toml': `${crate('pot')}[dependencies]\nlid = { path = "../Lid", version = "1.0.0" }\n`,
    };
    const repo = tagged(files, 'lid@1.0.0', 'pot@1.0.0').change('feat!: hinge', 'Crates/lid');
    expect(released(ignoringCase(repo), '--workspaces')).toBe('lid@2.0.0 pot@1.0.1');
    expect(repo.git('show', 'HEAD:Crates/pot/Cargo.toml')).toContain('"../Lid", version = "2.0.0"');
  });
});

describe("a folder whose case on the disk isn't git's", () => {
  test('has its changed, new and deleted extra files in the commit', () => {
    const build = `fs.writeFileSync('dist/out.js', 'new'); fs.writeFileSync('dist/Map.js', ''); fs.rmSync('dist/gone.js')`;
    const repo = project({
      files: { 'package.json': '{"version":"1.0.0"}', 'Dist/out.js': 'old', 'Dist/gone.js': '' },
      config: { extraFiles: ['dist'], scripts: { postbump: js(build) } },
    }).change('feat: hinge');
    respell(repo, 'Dist', 'dist');
    repo.ok();
    expect(repo.git('ls-tree', '-r', '--name-only', 'v1.1.0', 'Dist', 'dist')).toBe(
      'Dist/Map.js\nDist/out.js',
    );
    expect(repo.git('show', 'v1.1.0:Dist/out.js')).toBe('new');
  });

  test("keeps its package's commits, and gets its changelog", () => {
    const repo = workspace().change('feat: handle', 'packages/cup');
    respell(repo, 'packages/cup', 'packages/Cup');
    expect(released(repo, '--workspaces')).toBe('cup@1.1.0');
    expect(repo.git('show', 'HEAD:packages/cup/CHANGELOG.md')).toContain('handle');
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  test('is still switched off by the config', () => {
    const repo = workspace({ config: { workspaces: true, packages: { 'Packages/cup': false } } });
    repo.change('feat: handle', 'packages/cup').change('fix: dent', 'packages/tray');
    respell(repo, 'packages/cup', 'packages/Cup');
    expect(released(repo)).toBe('tray@1.0.1');
  });

  test('keeps its commits when the run starts in it', () => {
    const repo = project({ files: { 'App/package.json': '{"version":"1.0.0"}' } }).change(
      'feat: hinge',
      'App',
    );
    respell(repo, 'App', 'app');
    repo.at('app').ok('--path', '.');
    expect(repo.git('show', 'v1.1.0:App/CHANGELOG.md')).toContain('hinge');
  });
});
