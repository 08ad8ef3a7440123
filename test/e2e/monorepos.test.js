import { describe, expect, test } from 'vitest';
import { manifest, named, needs, pom, pyproject, released, setUp, tagged } from '../support/monorepo.js';
import { folder } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

describe('whose commit', () => {
  test('a package keeps its commits through two moves, though another takes its old folder', () => {
    const repo = workspace().change('feat!: new hinge', 'packages/cup');
    repo.git('mv', 'packages/cup', 'packages/mug');
    repo.commit('chore: move').change('feat: handle', 'packages/mug');
    repo.git('mv', 'packages/mug', 'packages/beaker');
    repo
      .commit('chore: move again')
      .manifest('0.1.0', { name: 'saucer' }, 'packages/cup')
      .commit('feat: saucer');
    expect(released(repo)).toBe('cup@2.0.0 saucer@0.1.0');
    expect(repo.read('packages/beaker/CHANGELOG.md')).toMatch(/new hinge[^]*handle/);
    expect(repo.read('packages/cup/CHANGELOG.md')).not.toContain('hinge');
  });

  test.each([
    ['another takes the folder', ['cup mug', 'tray cup']],
    ['two swap folders', ['cup spare', 'tray cup', 'spare tray']],
  ])('a package keeps its commits where, in one commit, %s', (_, moves) => {
    const repo = workspace().change('feat!: new hinge', 'packages/cup').switch('-c', 'tidy');
    for (const move of moves) repo.git('mv', ...move.split(' ').map((name) => `packages/${name}`));
    repo.commit('chore: move').change('fix: edge', 'packages/cup');
    expect(repo.ok('next').stdout).toMatch(/^tray 1\.0\.1$[^]*^cup 2\.0\.0$/m);
    repo.switch('main').git('merge', '--no-ff', '-m', 'Merge', 'tidy');
    expect(released(repo)).toBe('cup@2.0.0 tray@1.0.1');
  });

  test('a file that goes to a sibling moves no package', () => {
    const repo = workspace().write({ 'packages/cup/rim.js': '' }).commit('feat: rim');
    repo.git('mv', 'packages/cup/rim.js', 'packages/tray');
    repo.member('cup', { description: 'a' }).member('tray', { description: 'b' }).commit('chore: share');
    expect(released(repo)).toBe('cup@1.1.0');
  });

  test('a move that is merged from a branch', () => {
    const repo = workspace().change('feat!: new hinge', 'packages/cup').switch('-c', 'tidy');
    repo.git('mv', 'packages/cup', 'packages/mug');
    repo
      .commit('chore: move')
      .switch('main')
      .change('docs: more')
      .git('merge', '--no-ff', '-m', 'Merge', 'tidy');
    expect(released(repo)).toBe('cup@2.0.0');
  });

  test.each([
    ['a catalog', { 'pnpm-workspace.yaml': 'catalog:\n  steam: ^1.0.0\n  tea: ^1.0.0\n' }],
    [
      "Bun's catalog",
      { 'package.json': '{"workspaces":{"packages":["packages/*"],"catalog":{"steam":"^1.0.0"}}}' },
    ],
  ])('a change to %s belongs to those that use the entry', (_, files) => {
    const repo = workspace({
      prepare: (each) => each.write(files).member('cup', { dependencies: { steam: 'catalog:' } }),
    });
    const [[name, text]] = Object.entries(files);
    repo.write({ [name]: text.replace('^1.0.0', '^1.4.0') }).commit('fix(deps): safer steam');
    expect(released(repo)).toBe('cup@1.0.1');
  });

  test('a change to [workspace.dependencies] too', () => {
    const root = (version) =>
      `[workspace]\nmembers = ["lid", "pot"]\n[workspace.dependencies]\nsteam = "${version}"\n`;
    const crate = (name, more = '') => `[package]\nname = "${name}"\nversion = "1.0.0"\n${more}`;
    const files = {
      'Cargo.toml': root('1'),
      'lid/Cargo.toml': crate('lid'),
      'pot/Cargo.toml': crate('pot', '[dependencies]\nsteam.workspace = true\n'),
    };
    const repo = tagged(files, 'lid@1.0.0', 'pot@1.0.0')
      .write({ 'Cargo.toml': root('2') })
      .commit('fix: steam 2');
    expect(released(repo, '--workspaces')).toBe('pot@1.0.1');
  });

  test('a releasing commit of no package is named, until the next release', () => {
    const repo = workspace().change('feat!: need a newer stove').change('docs: readme');
    const { stderr } = repo.ok();
    expect([stderr.includes('newer stove'), stderr.includes('readme')]).toEqual([true, false]);
    repo.change('fix: chip', 'packages/cup').ok();
    expect(repo.change('fix: crack', 'packages/cup').ok().stderr).toBe('');
  });

  test('in fixed mode, a footer for an unknown package is ignored, with a warning', () => {
    const repo = workspace({ config: { workspaces: { mode: 'fixed' } } })
      .tag('v1.0.0')
      .change('fix: a\n\nRelease-As: nope@3.0.0');
    expect([repo.ok().stderr.includes('"nope"'), repo.tagsHere]).toEqual([true, ['v1.0.1']]);
  });

  test('a feature of a public member without a version is named, and so is a footer that its group overrules', () => {
    const repo = workspace({ config: { workspaces: { groups: [['cup', 'tray']] } } }).write({
      'packages/new/package.json': '{"name":"new"}',
    });
    const { stderr } = repo
      .commit('feat: brand new')
      .change('feat!: a', 'packages/cup')
      .commit('chore: b\n\nRelease-As: tray@1.5.0')
      .ok();
    expect(stderr).toMatch(/tray: 1\.5\.0 was asked for[^]*brand new/);
  });

  test('each Release-As footer holds, and an unknown name is warned of', () => {
    const repo = workspace().commit(
      'chore: plan\n\nRelease-As: cup@2.0.0\nRelease-As: tray@3.0.0\nRelease-As: lidd@4.0.0',
    );
    expect(repo.ok().stderr).toMatch(/"lidd".*mean lid/);
    expect(repo.tagsHere).toEqual(['cup@2.0.0', 'tray@3.0.0']);
  });

  test("--from with one package's tag neither repeats nor drops another's commits", () => {
    const repo = workspace().change('feat: rim', 'packages/cup');
    repo.ok();
    repo.change('fix: chip', 'packages/cup').change('fix: wobble', 'packages/tray').ok('--package', 'tray');
    expect(released(repo.change('docs: more'), '--from', 'tray@1.0.1')).toBe('cup@1.1.1');
    expect(released(repo.change('fix: crack', 'packages/cup'), '--from', 'cup@1.0.0')).toBe('cup@1.1.2');
    expect(repo.read('packages/cup/CHANGELOG.md').match(/rim|chip|crack/g)).toEqual(['crack', 'chip', 'rim']);
    expect(repo.ok('notes', '--package', 'cup', '--from', 'cup@1.0.0').stdout).toContain('rim');
  });

  test('after the change from one tag to many, a package counts from the shared tag', () => {
    const files = {
      'package.json': '{"workspaces":["*"]}',
      'lid/package.json': manifest('lid', '1.0.0'),
      'pot/package.json': manifest('pot', '1.0.0'),
    };
    const repo = folder()
      .init()
      .write(files)
      .commit('feat!: first shape')
      .tag('v1.0.0')
      .change('fix: seal', 'lid');
    expect(released(repo, '--workspaces', '--from', 'v1.0.0')).toBe('lid@1.0.1');
    expect(repo.change('fix: drip', 'pot').ok('--workspaces').stderr).toBe('');
    expect(repo.tagsHere).toEqual(['pot@1.0.1']);
  });
});

describe('members', () => {
  test('a nameless package.json is part of the package around it', () => {
    const files = {
      'pnpm-workspace.yaml': 'packages:\n  - packages/**\n',
      'packages/cup/src/package.json': '{"type":"module"}',
    };
    expect(
      released(workspace({ prepare: (each) => each.write(files) }).change('fix: a', 'packages/cup/src')),
    ).toBe('cup@1.0.1');
  });

  test('an entry for one folder beats a later glob', () => {
    const repo = workspace({ config: { packages: { 'packages/cup': false, 'packages/*': {} } } });
    expect(released(repo.change('fix: a', 'packages/cup').change('fix: b', 'packages/tray'))).toBe(
      'tray@1.0.1',
    );
  });

  test('private: false leaves private packages out, and their ranges still follow', () => {
    const prepare = (each) => each.member('pot', { private: true, dependencies: { lid: '^1.0.0' } });
    const repo = workspace({ prepare, config: { workspaces: { private: false } } }).change(
      'feat!: a',
      'packages/lid',
    );
    expect([released(repo), repo.of('pot').dependencies.lid]).toEqual(['lid@2.0.0', '^2.0.0']);
  });

  test('a published root with tags of its own is a package, with or without init', () => {
    const start = () =>
      workspace({ prepare: (each) => each.manifest('3.0.0', { workspaces: ['packages/*'] }) }).tag('v3.0.0');
    expect(released(start().change('feat: a', 'lib'))).toBe('v3.1.0');
    const repo = start();
    repo.git('rm', '-q', '.versionrc');
    expect(released(setUp(repo).change('feat: a', 'lib').change('fix: b', 'packages/cup'))).toBe(
      'cup@1.0.1 v3.1.0',
    );
  });

  test('two packages may share a name, and then go by their folders', () => {
    const files = {
      'go.mod': 'module example.com/k\n',
      'parts/lid/go.mod': 'module example.com/k/parts/lid\n',
      'tests/lid/go.mod': 'module example.com/k/tests/lid\n',
      'example/go.mod': 'module x\n',
    };
    const repo = tagged(files, 'v0.3.0', 'parts/lid/v1.4.0', 'tests/lid/v1.0.0')
      .change('fix: a', 'parts/lid')
      .change('fix: b', 'example');
    expect(repo.refuses('UNKNOWN_PACKAGE', '--package', 'lid')).toContain('parts/lid or tests/lid');
    expect(released(repo, '--workspaces')).toBe('parts/lid/v1.4.1');
    expect(released(setUp(repo).change('fix: c').change('feat: d', 'tests/lid'))).toBe(
      'tests/lid/v1.1.0 v0.3.1',
    );
  });

  test("a Go module in a major's own folder shares its tags with the one above", () => {
    const files = {
      'lid/go.mod': 'module k/lid\n',
      'lid/v2/go.mod': 'module k/lid/v2\n',
      'pot/v3/go.mod': 'module k/pot/v3\n',
    };
    const repo = setUp(tagged(files, 'lid/v1.4.0', 'lid/v2.1.0', 'pot/v3.0.0'));
    expect(repo.ok('current').stdout).toBe('lid 1.4.0\nlid/v2 2.1.0\npot/v3 3.0.0\n');
    repo.change('fix: a', 'lid').change('feat: b', 'lid/v2').change('fix: c', 'pot/v3');
    expect([repo.ok().stderr, repo.tagsHere]).toEqual(['', ['lid/v1.4.1', 'lid/v2.2.0', 'pot/v3.0.1']]);
    expect(repo.change('feat!: d', 'lid').refuses('INVALID_VERSION')).toContain('lid/v2.0.0');
  });

  test('a Go module that is released beside the sibling that it is built with is told of its old requirement', () => {
    const pot = 'module k/pot\n\nrequire (\n\tk/lid v1.0.0 // the top\n)\n\nreplace k/lid => ../lid\n';
    const repo = setUp(
      tagged({ 'lid/go.mod': 'module k/lid\n', 'pot/go.mod': pot }, 'lid/v1.0.0', 'pot/v1.0.0'),
    );
    expect([repo.change('fix: a', 'lid').ok().stderr, repo.tagsHere]).toEqual(['', ['lid/v1.0.1']]);
    expect(repo.change('feat: b', 'lid').change('fix: c', 'pot').ok().stderr).toMatch(
      /pot\/go.mod still asks for lid v1.0.0.*`go get k\/lid@v1.1.0`/,
    );
    expect([repo.read('pot/go.mod'), repo.read('pot/CHANGELOG.md')]).toEqual([
      pot,
      expect.not.stringContaining('update'),
    ]);
  });

  test('go.work names the modules', () => {
    const files = {
      'go.work': 'go 1.22\nuse (\n\t./lid // the top\n)\nuse "./pot"\n',
      'lid/go.mod': 'module k/lid\n',
      'pot/go.mod': 'module k/pot\n',
      'cup/go.mod': 'module k/cup\n',
    };
    expect(tagged(files, 'lid/v1.0.0', 'pot/v0.2.0', 'cup/v1.0.0').ok('current', '--workspaces').stdout).toBe(
      'lid 1.0.0\npot 0.2.0\n',
    );
  });

  test("an error about a package's file says whose it is", () => {
    const repo = workspace({ config: { packages: { 'packages/cup': { bumpFiles: ['jsr.json'] } } } });
    expect(repo.refuses('FILE_MISSING')).toContain('cup: ');
  });

  test('a group has one version, and a misspelled name is refused', () => {
    const repo = workspace({ config: { workspaces: { groups: [['cup', 'tr*']] } } }).change(
      'feat: a',
      'packages/cup',
    );
    expect(released(repo)).toBe('cup@1.1.0 tray@1.1.0');
    expect(repo.config({ workspaces: { groups: [['cupp']] } }).refuses('INVALID_WORKSPACE')).toContain(
      'mean cup',
    );
  });

  test('in fixed mode, a private root neither gives the version nor takes it', () => {
    const files = {
      'package.json': manifest('k', '1.0.0', { private: true, workspaces: ['lid'] }),
      'lid/package.json': manifest('lid', '0.5.0'),
    };
    const repo = tagged(files, 'v0.5.0').change('fix: a', 'lid');
    expect([released(repo, '--workspaces.mode', 'fixed'), repo.version]).toEqual(['v0.5.1', '1.0.0']);
  });
});

describe('dependents', () => {
  test('a catalog, an override and bun.lock follow', () => {
    const prepare = (each) =>
      each.write({
        'package.json':
          '{"workspaces":["packages/*"],"catalog":{"lid":"^1.0.0"},"overrides":{"pot":{"lid":"^1.0.0"}}}',
        'bun.lock': '{"workspaces":{"packages/lid":{"version":"1.0.0",},},"catalog":{"lid":"^1.0.0",},}',
      });
    const repo = workspace({ range: 'catalog:', prepare }).change('feat!: a', 'packages/lid');
    expect(released(repo)).toBe('lid@2.0.0 pot@1.0.1 tray@1.0.1');
    expect(repo.read('package.json') + repo.read('bun.lock')).not.toContain('1.0.0');
  });

  test("a lockfile that can't be edited is named", () => {
    const repo = workspace({ prepare: (each) => each.write({ 'bun.lockb': '\0\x01' }) }).change(
      'feat: a',
      'packages/lid',
    );
    expect(repo.ok().stderr).toMatch(/bun\.lockb.*`bun install`/);
  });

  test('a range on a sibling with the same number is not taken for a version left behind', () => {
    const repo = workspace().change('fix: a', 'packages/lid');
    repo.ok();
    expect(repo.change('fix: b', 'packages/pot').ok().stderr).toBe('');
  });

  test('a bare path is a dependency, and a peer range that fits stays', () => {
    const prepare = (each) =>
      each.member('cup', { peerDependencies: { lid: '^1.0.0' }, devDependencies: { lid: '^1.0.0' } });
    const repo = workspace({ range: '../lid', prepare }).change('feat: a', 'packages/lid');
    expect(released(repo)).toBe('cup@1.0.1 lid@1.1.0 pot@1.0.1 tray@1.0.1');
    expect(repo.of('cup')).toMatchObject({
      peerDependencies: { lid: '^1.0.0' },
      devDependencies: { lid: '^1.1.0' },
    });
  });

  test("Python's pins follow, with their extras and markers", () => {
    const requirement = (pin) =>
      `dependencies = ["My_Lid[glass] (==${pin}) ; os_name == \\"posix\\"", "lid-too==1.0.0"]\n`;
    const files = {
      'pyproject.toml': `${pyproject('kitchen', '', '0.0.0')}[tool.uv.workspace]\nmembers = ["parts/*"]\nexclude = ["parts/old"]\n`,
      'parts/lid/pyproject.toml': pyproject('my-lid'),
      'parts/old/pyproject.toml': pyproject('old'),
      'parts/pot/pyproject.toml': pyproject('pot', requirement('1.0.0')),
    };
    const repo = setUp(tagged(files, 'my-lid/v1.0.0', 'pot/v1.0.0'))
      .change('feat: a', 'parts/lid')
      .change('fix: b', 'parts/old');
    expect(released(repo, '-p', 'rc')).toBe('my-lid/v1.1.0-rc.0 pot/v1.0.1-rc.0');
    expect(repo.read('parts/pot/pyproject.toml')).toBe(pyproject('pot', requirement('1.1.0rc0'), '1.0.1rc0'));
  });

  test("Poetry's constraints follow, also on a member that goes by its tags", () => {
    const pot = (range, version) =>
      `[tool.poetry]\nname = "pot"\nversion = "${version}"\n[tool.poetry.dependencies]\nlid = "${range}"\n`;
    const files = {
      'lid/pyproject.toml': '[project]\nname = "lid"\ndynamic = ["version"]\n',
      'pot/pyproject.toml': pot('^1.0.0', '1.0.0'),
      '.versionrc': '{"packages":{"lid":{},"pot":{}}}',
    };
    const repo = tagged(files, 'lid@1.0.0', 'pot@1.0.0').change('feat!: a', 'lid');
    expect([released(repo), repo.read('pot/pyproject.toml')]).toEqual([
      'lid@2.0.0 pot@1.0.1',
      pot('^2.0.0', '1.0.1'),
    ]);
  });

  test.each([
    [
      'setup.cfg',
      (pin) =>
        `[metadata]\nname = pot\n[options]\npackages = my_lid\ninstall_requires =\n    attrs\n    My_Lid==${pin} # top\n[options.extras_require]\nglass = my-lid[glass]>=${pin}; os_name == "posix"\n`,
    ],
    [
      'setup.py',
      (pin) =>
        `needs = ['my-lid==${pin}']  # my-lid==1.0.0\nsetup(name='pot', packages=['my_lid'], install_requires=needs)\n`,
    ],
    ['needs.in', (pin) => `# my-lid==1.0.0\r\nmy-lid~=${pin}\r\n`],
  ])("Python's pins in %s follow", (name, text) => {
    const files = {
      'lid/setup.cfg': '[metadata]\nname = my-lid\nversion = 1.0.0\n',
      'pot/pyproject.toml': '[tool.setuptools.dynamic]\ndependencies = { file = ["needs.in"] }\n',
      'pot/VERSION': '1.0.0\n',
      [`pot/${name}`]: text('1.0.0'),
      '.versionrc': '{"packages":{"lid":{},"pot":{}}}',
    };
    const repo = tagged(files, 'my-lid@1.0.0', 'pot@1.0.0').change('feat: a', 'lid');
    expect([released(repo), repo.read(`pot/${name}`)]).toEqual(['my-lid@1.1.0 pot@1.0.1', text('1.1.0')]);
  });

  test("Deno's import maps follow", () => {
    const map = (range) => JSON.stringify({ scopes: { './src/': { lid: `jsr:@k/lid@${range}` } } });
    const files = {
      'deno.json': '{"workspace":["./lid"],"importMap":"./map.json"}',
      'map.json': map('^1.0.0'),
      'lid/deno.json': manifest('@k/lid', '1.0.0'),
    };
    const repo = tagged(files, '@k/lid@1.0.0').change('feat!: a', 'lid');
    expect([released(repo, '--workspaces'), repo.read('map.json')]).toEqual(['@k/lid@2.0.0', map('^2.0.0')]);
  });

  test("Deno's imports follow", () => {
    const pot = (version, range) =>
      manifest('@k/pot', version, { imports: { lid: `jsr:@k/lid@${range}/seal` } });
    const files = {
      'deno.jsonc': '{"workspace":["./lid","./pot"]} // all',
      'lid/deno.jsonc': manifest('@k/lid', '1.0.0'),
      'pot/deno.json': pot('1.0.0', '^1.0.0'),
    };
    const repo = setUp(tagged(files, 'lid-v1.0.0', 'pot-v1.0.0')).change('feat!: a', 'lid');
    expect([released(repo), repo.read('pot/deno.json')]).toEqual([
      'lid-v2.0.0 pot-v1.0.1',
      pot('1.0.1', '^2.0.0'),
    ]);
  });

  describe('in Maven', () => {
    const parent = named('parent', 'kitchen', '1.0.0');
    const build = (ofPot) =>
      setUp(
        tagged(
          {
            'pom.xml': pom(
              'kitchen',
              '<modules><module>lid</module><module>pot</module><module>docs</module></modules><properties><lid.version>1.0.0</lid.version></properties>',
            ),
            'lid/pom.xml': pom('lid', parent),
            'pot/pom.xml': pom('pot', ofPot),
            'docs/pom.xml': pom('docs', parent + needs('pot', '1.0.0'), ''),
          },
          ...['kitchen@1.0.0', 'lid@1.0.0', 'pot@1.0.0'],
        ),
      );

    test('a module that is a package keeps its own version when its parent moves', () => {
      const repo = build('').change('feat: shared plugin');
      expect(released(repo)).toBe('kitchen@1.1.0 lid@1.0.1');
      expect(repo.read('lid/pom.xml')).toBe(
        pom('lid', named('parent', 'kitchen', '1.1.0'), '<version>1.0.1</version>'),
      );
      expect(repo.read('docs/pom.xml')).toBe(
        pom('docs', named('parent', 'kitchen', '1.1.0') + needs('pot', '1.0.0'), ''),
      );
    });

    test("a version follows in the parent's property", () => {
      const repo = build(parent + needs('lid', '${lid.version}')).change('feat: a', 'lid');
      expect(released(repo)).toBe('lid@1.1.0 pot@1.0.1');
      expect(repo.read('pom.xml')).toContain('<lid.version>1.1.0<');
    });

    test("one that can't follow is named, and no notes claim an update", () => {
      const repo = build(needs('lid', '${project.version}')).change('feat: a', 'lid');
      expect(repo.ok().stderr).toContain('still asks for lid 1.0.0');
      expect(repo.tagsHere).toEqual(['lid@1.1.0']);
    });
  });
});

describe('init', () => {
  const lerna = (version) => ({
    'package.json': '{"name":"kitchen","private":true}',
    'lerna.json': JSON.stringify({ version }),
    'packages/lid/package.json': manifest('@acme/lid', '1.0.0'),
    'packages/demo/package.json': manifest('demo', '0.0.1', { private: true }),
  });

  test("finds Lerna's packages, and keeps lerna.json up in fixed mode", () => {
    expect(
      released(setUp(tagged(lerna('independent'), '@acme/lid@1.0.0')).change('fix: a', 'packages/lid')),
    ).toBe('@acme/lid@1.0.1');
    const repo = setUp(tagged(lerna('1.0.0'), 'v1.0.0')).change('feat: a', 'packages/lid');
    expect([
      released(repo),
      repo.json('lerna.json').version,
      repo.json('packages/demo/package.json').version,
    ]).toEqual(['v1.1.0', '1.1.0', '0.0.1']);
  });

  test('goes on with tags under a longer name', () => {
    const files = { 'package.json': '{"workspaces":["lid"]}', 'lid/package.json': manifest('lid', '1.0.0') };
    expect(released(setUp(tagged(files, 'com.acme.lid-v1.0.0')).change('fix: a', 'lid'))).toBe(
      'com.acme.lid-v1.0.1',
    );
  });

  test('takes a published root with examples beside it for one package', () => {
    const files = {
      'package.json': manifest('k', '2.0.0', { workspaces: ['demo'] }),
      'demo/package.json': manifest('demo', '0.0.0'),
    };
    expect(setUp(tagged(files, 'v2.0.0')).json('.versionrc.json').workspaces).toBeUndefined();
  });
});
