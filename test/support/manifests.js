/** Files of every format, as [entry, text], where each @V@ is a place of the version and nothing else is. */
export const MANIFESTS = [
  [
    'package.json',
    '{\n\t"nested": {"version": "7.7.7"}, "2": [1.0,  2],\n\t"big": 12345678901234567890, "version" : "@V@"\n}',
  ],
  ['deno.jsonc', '{\n  // "version": "7.7.7"\n  "version": "@V@",\n}\n'],
  [{ filename: 'app.json', key: 'expo.version' }, '{"version":"7.7.7","expo":{"version":"v@V@"}}\n'],
  [
    'package-lock.json',
    '{"version":"@V@","packages":{"":{"version":"@V@"},"node_modules/a":{"version":"1.0.0"}}}\n',
  ],
  ['npm-shrinkwrap.json', '{"version":"@V@","lockfileVersion":1,"dependencies":{"a":{"version":"1.0.0"}}}\n'],
  [
    'Chart.yaml',
    '# ours\nversion:   "@V@"  # chart\nkeywords: [a,   b]\ndependencies:\n- name: x\n  version: 1.0.0\n',
  ],
  [
    { filename: 'values.yml', key: 'images[1].tag' },
    "a: 1\n---\nimages:\n  - tag: 1.0.0\n  - {tag: '@V@'}\n",
  ],
  ['anchored.yaml', 'base: &v @V@\nversion: *v\n'],
  ['folded.yaml', 'version: >-\n  @V@\nnext: 1\n'],
  ['openapi.yaml', 'openapi: 3.1.0\ninfo:\n    title: Kettle\n    version: @V@\n'],
  ['openapi.json', '{"openapi":"3.1.0","info":{"version":"@V@"}}'],
  [
    { filename: 'wally.toml', key: 'a.b\\.c.version' },
    'version = "7.7.7"\n[a]\n"b.c" = { version = """@V@""" }\n',
  ],
  ['Cargo.toml', '[dependencies.lid]\nversion = "1.0.0"\n\n[package]\nname = "kettle"\nversion = "@V@"\n'],
  ['Cargo.toml', '[package]\nversion.workspace = true\n[workspace.package]\nversion = "@V@"\n'],
  [
    'Cargo.lock',
    '[[package]]\nname = "k"\nversion = "0.2.0"\nsource = "registry+x"\ndependencies = ["k @V@"]\n\n[[package]]\nname = "k"\nversion = "@V@"\n',
  ],
  [
    'pyproject.toml',
    `[tool.ruff]\ntarget-version = "py311"\n\n[project]\nname = "kettle"\nversion = '@V@' # ours\n`,
  ],
  [
    'pyproject.toml',
    '[tool.poetry]\nversion = "@V@"\n[tool.poetry.dependencies]\nlid = { version = "1.0.0" }\n',
  ],
  [
    'uv.lock',
    'version = 1\n[[package]]\nname = "a"\nversion = "1.0.0"\n[[package]]\nname = "k"\nversion = "@V@"\nsource = { editable = "." }\n',
  ],
  [
    'setup.cfg',
    '[bumpversion]\nversion = 7.7.7\n[metadata]\ndescription =\n  version = 7.7.7\nversion = @V@\n',
  ],
  [
    'setup.py',
    `"""version="7.7.7" isn't it"""\nsetuptools.setup(\n    extra=dict(version="7.7.7"),  # (\n    version='@V@',\n)\n`,
  ],
  ['setup.py', 'version = "7.7.7"\nOURS = "@V@"\nsetup(name="k", version=OURS)\n'],
  ['__init__.py', '# __version__ = "7.7.7"\n__version__: str = "@V@"\nif old:\n    __version__ = "0"\n'],
  [
    'pom.xml',
    '<?xml version="1.0"?>\n<project>\n  <name>😀 <![CDATA[a & b]]></name>\n  <parent><version>1.0.0</version></parent>\n  <!-- <version>0.1.0</version> -->\n  <version>\n    @V@\n  </version><url/>\n</project>\n',
  ],
  [
    'pom.xml',
    '<project>\n  <version>${revision}${changelist}</version>\n  <properties>\n    <revision>@V@</revision>\n  </properties>\n</project>\n',
  ],
  [
    'build.gradle.kts',
    'plugins { id("x") version "1.0.0" }\n/* version = "7.7.7" */\nversion = "@V@" // see "notes"\npublishing { version = "${a("}")}" }\n',
  ],
  ['build.gradle', "def version = '7.7.7'\ndef quote = ~/['(]/\nallprojects {\n  version '@V@'\n}\n"],
  ['gradle.properties', '# version=7.7.7\nkotlin.version=1.0.0\nargs=a \\\n  version=7.7.7\nversion = @V@\n'],
  [
    'Kettle.csproj',
    '<Project>\n  <ItemGroup><PackageReference><Version>1.0.0</Version></PackageReference></ItemGroup>\n  <PropertyGroup><Version>@V@</Version></PropertyGroup>\n</Project>',
  ],
  [
    'Directory.Build.props',
    '<Project>\n  <PropertyGroup>\n    <VersionPrefix>@V@</VersionPrefix>\n  </PropertyGroup>\n</Project>',
  ],
  [
    { filename: 'config.xml', key: 'widget.@version' },
    `<?xml version="1.0"?>\n<widget id='version="7"' version="@V@"/>\n`,
  ],
  [
    'build.gradle.kts',
    '/* a /* b */\nversion = "0.1.0"\n*/\nval `a (` = 1\nconfigure(allprojects)\n{\n  version =\n    "@V@"\n}\n',
  ],
  ['setup.cfg', '[metadata]\n  name = a\n    version = 7.7.7\n  version = @V@\n'],
  ['setup.py', 'args = dict(name="a", version="@V@")\nsetup(**args)\n'],
  [
    'pom.xml',
    '<project><parent><version>${revision}</version></parent><properties><revision>@V@</revision></properties></project>',
  ],
  [{ filename: 'about.py', key: 'RELEASE' }, '__version__ = "7.7.7"\nRELEASE = "@V@"  # ours\n'],
  [{ filename: 'RELEASE', type: 'python' }, '@V@\n'],
  [
    'kettle.gemspec',
    `=begin\ns.version = "7.7.7"\n=end\nGem::Specification.new do |s| # ours\n  s.description = <<~TEXT.strip\n    It's hot.\n    s.version = "7.7.7"\n  TEXT\n  s.files = %w[a ' [b]].grep(/['"]/) + \`ls\`.split($/).reject { |f| f =~ %r{^(a|b){2}#} }\n  s.summary = "#{h["}"]} s.version = '7.7.7'"\n  s.required_ruby_version = "7.7.7"\n  lid.version = "7.7.7"\n  s.version = "@V@".freeze\nend\n__END__\ns.version = '7\n`,
  ],
  ['kettle.gemspec', 'version = %q{@V@}\nGem::Specification.new("kettle", version) { |s| s.a = 4 / 2 }\n'],
  [
    'version.rb',
    `module Kettle\n  # VERSION = "7.7.7"\n  API_VERSION = "7.7.7"\n  VERSION = '@V@'\n  def self.old? = VERSION == "7.7.7"\nend\n`,
  ],
  [
    'mix.exs',
    'defmodule K do\n  @moduledoc ~S"""\n  @version "7.7.7" #{\n  """\n  @version "@V@" # ours\n  def project do\n    [docs: [version: "7.7.7", ref: "v#{@version <> "}"}"], a: ?", b: ~r/["(]/,\n     version: @version]\n  end\n  defp lid, do: [version: "7.7.7"]\nend\n',
  ],
  [
    'mix.exs',
    'defmodule K do\n  def project, do: [app: :k, version: version()]\n  defp version, do: "@V@"\nend\n',
  ],
  [
    'gleam.toml',
    'name = "kettle"\nversion = "@V@"\ngleam = ">= 1.0.0"\n[dependencies]\nlid = { version = "1.0.0" }\n',
  ],
  [
    'meson.build',
    "# version: '7.7.7', ours\nproject('k', 'c',\n  meson_version: '1.0.0',\n  default_options: {'version': '7.7.7'},\n  version : '@V@',\n)\ndependency('lid', version: '1.0.0')\n",
  ],
  ['vcpkg.json', '{"overrides":[{"name":"lid","version":"1.0.0"}],"version-semver":"@V@"}\n'],
  ['VERSION', '\n @V@ \n'],
  [{ filename: 'README.md', pattern: 'kettle@(\\S+)' }, 'kettle@@V@ needs lid@1.0.0\nnpx kettle@@V@\n'],
  [
    { filename: 'v.go', type: 'marker' },
    'const Min = "1.0.0"\nconst V = "@V@" // x-release-please-version\nget("go1.22", "k-@V@-linux.zip") // tagwright-version\n',
  ],
];

/** The same for the formats that can't hold a prerelease. */
export const STABLE_MANIFESTS = [
  [
    'CMakeLists.txt',
    'cmake_minimum_required(VERSION 3.24)\n#[=[ ours ]]\nproject(k VERSION 7.7.7)\n]=]\nmessage("project(k VERSION 7.7.7) \\" (")\nPROJECT (k # VERSION 7.7.7\n  DESCRIPTION [[a ) b]]\n  VERSION "@V@" LANGUAGES C)\nfind_package(Lid 1.0.0)\n',
  ],
  [
    'CMakeLists.txt',
    'set(LID_VERSION 1.0.0)\nif(NOT DEFINED K_VERSION)\n  set(K_VERSION @V@ CACHE STRING "ours")\nendif()\nproject(k VERSION ${K_VERSION})\n',
  ],
];

export const nameOf = (entry) => entry.filename ?? entry;
