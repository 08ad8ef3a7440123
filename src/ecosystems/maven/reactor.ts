import { posix } from 'node:path';
import type { XmlElement } from '@rgrove/parse-xml';
import type { Folder, Follower } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { children, descendants, parseXml, textAt } from '../../core/formats/syntax/xml.js';
import { scalarAt, valueAt } from './model.js';

/** A pom of a multi-module build. */
interface Module {
  filename: string;
  group: string | undefined;
  artifact: string | undefined;
  version: string | undefined;
}

const REFERENCES = ['parent', 'dependency', 'plugin', 'extension'];

/** A module follows where it spells out the old version: as its own, or as that of another module of this build. */
export function moduleFollowers(root: string, old: string, folder: Folder): Follower[] {
  const modules = reactor(root, folder);
  const versions = [old, modules[0]?.version];
  const moving = modules.filter(({ version }) => versions.includes(version));
  return modules.map(({ filename, group }) => ({
    filename,
    rewrite(text, version) {
      const siblings = siblingsNamedBy(text, { filename, group }, moving);
      return [
        filename === root ? undefined : scalarAt(text, 'version'),
        ...siblings.map((reference) => textAt(text, reference, 'version')),
      ].flatMap((scalar) => (scalar?.value === old ? [setScalar(scalar, version)] : []));
    },
  }));
}

/** The parents, dependencies and plugins of a pom that are among these modules. */
export function siblingsNamedBy(
  text: string,
  own: Pick<Module, 'filename' | 'group'>,
  modules: readonly Module[],
): XmlElement[] {
  return references(parseXml(text)).filter((reference) => {
    const [written, artifact] = ['groupId', 'artifactId'].map((name) => textAt(text, reference, name)?.value);
    const group = groupOf(text, reference, written?.toString(), own.group);
    // A module that names itself means an earlier release.
    return modules.some(
      (other) =>
        other.filename !== own.filename &&
        other.artifact === artifact &&
        (!group || !other.group || other.group === group || other.group === written),
    );
  });
}

/** A plugin's configuration is passed over, since it often names the last release to compare with. */
export function references(parent: XmlElement): XmlElement[] {
  return children(parent).flatMap((element) => {
    if (element.name === 'configuration') return descendants(element, 'annotationProcessorPaths', 'path');
    return [...(REFERENCES.includes(element.name) ? [element] : []), ...references(element)];
  });
}

function groupOf(
  text: string,
  reference: XmlElement,
  written: string | undefined,
  ownGroup: string | undefined,
): string | undefined {
  if (written === undefined) return reference.name === 'plugin' ? 'org.apache.maven.plugins' : undefined;
  return written.replace(/\$\{([^}]+)\}/g, (whole, property: string) => {
    if (/^(?:project\.|pom\.)?groupId$/.test(property)) return ownGroup ?? whole;
    if (/^(?:project\.)?parent\.groupId$/.test(property)) return valueAt(text, 'parent', 'groupId') ?? whole;
    return valueAt(text, 'properties', property) ?? whole;
  });
}

/** The pom `root` and its modules. */
export function reactor(root: string, folder: Folder): Module[] {
  const modules: Module[] = [];
  const filenames = new Set([root]);
  for (const filename of filenames) {
    folder.read(filename, (text) => {
      const inherited = (name: string): string | undefined =>
        valueAt(text, name) ?? valueAt(text, 'parent', name);
      modules.push({
        filename,
        group: inherited('groupId'),
        artifact: valueAt(text, 'artifactId'),
        // Maven 4 lets a module leave out its parent's version.
        version: inherited('version') ?? modules[0]?.version,
      });
      const here = posix.dirname(filename);
      for (const path of modulePaths(text, folder.from(here)))
        filenames.add(posix.join(here, path, path.endsWith('.xml') ? '' : 'pom.xml'));
    });
  }
  return modules;
}

function modulePaths(text: string, folder: Folder): string[] {
  const project = parseXml(text);
  const lists = [project, ...descendants(project, 'profiles', 'profile')].flatMap((element) => [
    ...children(element, 'modules'),
    ...children(element, 'subprojects'),
  ]);
  // From model 4.1.0 on, an aggregator that lists none takes the folders below it.
  const findsThem =
    lists.length === 0 &&
    valueAt(text, 'packaging') === 'pom' &&
    /^4\.[1-9]/.test(valueAt(text, 'modelVersion') ?? '');
  return findsThem
    ? folder.glob(['*/pom.xml'])
    : lists.flatMap((list) => children(list)).map((module) => module.text.trim());
}
