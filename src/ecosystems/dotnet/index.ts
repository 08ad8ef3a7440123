import type { Format, Located, Scalar } from '../../core/formats/format.js';
import { agreeing, alsoRewriting, atScalars, setScalar } from '../../core/formats/locate.js';
import { children, parseXml, textOf } from '../../core/formats/syntax/xml.js';
import { xml } from '../../core/formats/xml.js';
import { SyntaxProblem } from '../../core/text/spans.js';
import type { Ecosystem } from '../ecosystem.js';
import { dotnetBuild, PROJECTS, solutionProjects, SOLUTIONS } from './projects.js';

const csproj: Format<'csproj'> = {
  ...xml,
  type: 'csproj',
  matches: (name) => /\.(?:csproj|fsproj|vbproj|props)$/i.test(name),

  locate(text, file) {
    if (file.key) return xml.locate(text, file);
    const own = projectVersion(text);
    return own ? withPackageVersion(text, own) : atScalars(text, property(text, 'PackageVersion'));
  },

  describe: (text, { name }) => ({
    name: property(text, 'PackageId')[0]?.value?.toString() ?? /^(.*)\.\w+proj$/.exec(name)?.[1],
  }),
};

export const dotnet: Ecosystem<'csproj'> = {
  formats: [csproj],
  manifests: ['Directory.Build.props', ...PROJECTS],
  markers: SOLUTIONS,
  build: dotnetBuild,
  mentions: (folder) => [
    ...solutionProjects(folder).map((filename) => ({ filename })),
    ...folder
      .glob(['*.nuspec'])
      .map((filename) => ({ filename, type: 'xml', key: 'package.metadata.version' })),
    ...['eng/Versions.props', 'version.json']
      .filter((name) => folder.has(name))
      .map((filename) => ({ filename })),
  ],
};

function projectVersion(text: string): Located | undefined {
  const whole = atScalars(text, property(text, 'Version'));
  const prefix = whole ? undefined : atScalars(text, property(text, 'VersionPrefix'));
  if (!prefix) return whole;
  const suffixes = literalsOf(text, 'VersionSuffix').filter(({ conditional }) => !conditional);
  const [old] = agreeing(suffixes, '<VersionSuffix>');
  // With no VersionSuffix to put it in, a prerelease goes into VersionPrefix, which MSBuild takes as it is.
  if (!old) return prefix;
  return {
    version: prefix.version + (old.value ? `-${old.value}` : ''),
    rewrite(version) {
      const [, core = version, suffix = ''] = /^([^-+]+)-(.+)$/.exec(version) ?? [];
      return [...prefix.rewrite(core), ...suffixes.map((scalar) => setScalar(scalar, suffix))];
    },
  };
}

/** NuGet names the package by PackageVersion. Where that says something else, only the user knows which is released. */
function withPackageVersion(text: string, own: Located): Located {
  const all = literalsOf(text, 'PackageVersion');
  const other = all.find(({ value, conditional }) => !conditional && value !== '' && value !== own.version);
  if (other)
    throw new SyntaxProblem(
      `<PackageVersion> isn't the project's version ${own.version}; make them agree, or choose one with a \`key\` such as Project.PropertyGroup.PackageVersion`,
      other.start,
    );
  const same = all.filter(({ value }) => value === own.version);
  return alsoRewriting(own, (version) => same.map((scalar) => setScalar(scalar, version)));
}

function literalsOf(text: string, name: string): (Scalar & { conditional: boolean })[] {
  return children(parseXml(text), 'PropertyGroup').flatMap((group) =>
    children(group).flatMap((element) => {
      const scalar = element.name.toLowerCase() === name.toLowerCase() ? textOf(text, element) : undefined;
      const conditional = 'Condition' in group.attributes || 'Condition' in element.attributes;
      return scalar && !String(scalar.value).includes('$(') ? [{ ...scalar, conditional }] : [];
    }),
  );
}

/** A property's literal values. Those under a condition count only where there is no other. */
function property(text: string, name: string): readonly Scalar[] {
  const literals = literalsOf(text, name);
  const always = literals.filter(({ conditional }) => !conditional);
  const [first] = agreeing(always.length ? always : literals, `<${name}>`);
  return literals.filter(({ value }) => value === first?.value);
}
