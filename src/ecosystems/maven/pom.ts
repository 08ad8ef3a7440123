import { posix } from 'node:path';
import type { Folder, Follower, Format, Scalar } from '../../formats/format.js';
import { atScalars, setScalar } from '../../formats/locate.js';
import { descendants, parseXml, textAt } from '../../formats/syntax/xml.js';
import { xml } from '../../formats/xml.js';
import { SyntaxProblem } from '../../text/spans.js';

interface Coordinates {
  group: string | undefined;
  artifact: string | undefined;
}

/** A pom of a multi-module build. */
interface Module {
  filename: string;
  id: Coordinates;
  parent: Coordinates;
  version: string | undefined;
}

export const pom: Format<'maven'> = {
  ...xml,
  type: 'maven',
  matches: (name) => /(?:^|[.-])pom\.xml$/.test(name),
  locate: (text, file) => (file.key ? xml.locate(text, file) : atScalars(text, [ownVersion(text)])),
  describe: (text) => ({ name: valueAt(text, 'artifactId') }),

  /** A module follows where it spells out the old version: as its own, or as that of a parent in this build. */
  followers(text, { name, key }, folder) {
    const old = ownVersion(text)?.value;
    if (key || old === undefined) return [];
    const modules = reactor(name, folder);
    const moving = modules.filter((module) => module.version === old || module.filename === name);
    const isMoving = ({ group, artifact }: Coordinates, child: string): boolean =>
      moving.some(
        ({ filename, id }) =>
          filename !== child && id.artifact === artifact && (!group || !id.group || id.group === group),
      );
    return modules.map(({ filename, parent }): Follower => ({
      filename,
      rewrite: (module, version) =>
        [
          filename === name ? undefined : scalarAt(module, 'version'),
          isMoving(parent, filename) ? scalarAt(module, 'parent', 'version') : undefined,
        ].flatMap((scalar) => (scalar?.value === old ? [setScalar(scalar, version)] : [])),
    }));
  },
};

function scalarAt(text: string, ...names: string[]): Scalar | undefined {
  return textAt(text, parseXml(text), ...names);
}

function valueAt(text: string, ...names: string[]): string | undefined {
  return scalarAt(text, ...names)?.value?.toString();
}

/** The project's version, or the property that it or its parent's refers to. Of `${revision}${changelist}` that is the first. */
function ownVersion(text: string): Scalar | undefined {
  const inherited = scalarAt(text, 'parent', 'version');
  let scalar =
    scalarAt(text, 'version') ?? (String(inherited?.value).startsWith('${') ? inherited : undefined);
  for (const seen = new Set<string>(); String(scalar?.value).includes('${');) {
    const property = /^\$\{([^}]+)\}(?:$|[$+-])/.exec(String(scalar?.value))?.[1];
    if (!property)
      throw new SyntaxProblem(
        'its version is put together from several parts, so there is no one place to change',
        scalar?.start,
      );
    if (seen.has(property)) return undefined;
    seen.add(property);
    scalar = scalarAt(text, 'properties', property);
  }
  return scalar;
}

function reactor(root: string, folder: Folder): Module[] {
  const modules: Module[] = [];
  const filenames = new Set([root]);
  for (const filename of filenames) {
    folder.read(filename, (text) => {
      const project = parseXml(text);
      const inherited = (name: string): string | undefined =>
        valueAt(text, name) ?? valueAt(text, 'parent', name);
      const parent = {
        group: valueAt(text, 'parent', 'groupId'),
        artifact: valueAt(text, 'parent', 'artifactId'),
      };
      modules.push({
        filename,
        id: { group: inherited('groupId'), artifact: valueAt(text, 'artifactId') },
        parent,
        version: inherited('version'),
      });
      for (const module of [
        ...descendants(project, 'modules', 'module'),
        ...descendants(project, 'profiles', 'profile', 'modules', 'module'),
      ]) {
        const path = module.text.trim();
        filenames.add(posix.join(posix.dirname(filename), path, path.endsWith('.xml') ? '' : 'pom.xml'));
      }
    });
  }
  return modules;
}
