import { posix } from 'node:path';
import type { XmlElement } from '@rgrove/parse-xml';
import type { Folder, Scalar } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { parseXml, textAt } from '../../core/formats/syntax/xml.js';
import { rememberEach } from '../../core/text/lazy.js';
import { attempt, toArray } from '../../core/text/values.js';
import type { Requirement, WorkspaceRules } from '../ecosystem.js';
import { ownVersion, scalarAt, valueAt } from './model.js';
import { followMavenRange, mavenAllows } from './ranges.js';
import { reactor, references, siblingsNamedBy } from './reactor.js';

const MANIFEST = 'pom.xml';

/** How a pom names another module of the build. */
interface Reference {
  artifact: string;
  /** As it is written. A managed dependency has none. */
  version: Scalar | undefined;
  dev: boolean;
  isManagement: boolean;
}

const modulesOf = rememberEach((root: Folder) => reactor(MANIFEST, root));

export const mavenWorkspace: WorkspaceRules = {
  manifests: [MANIFEST],
  members: (root) =>
    modulesOf(root).flatMap(({ filename }) =>
      filename.endsWith(`/${MANIFEST}`) && !filename.startsWith('../') ? [posix.dirname(filename)] : [],
    ),
  nameOf: (text) => valueAt(text, 'artifactId'),
  isPackage: (text) => attempt(() => ownVersion(text).scalar) !== undefined,
  dependencies: {
    allows: mavenAllows,
    follow: followMavenRange,
    requirements: (text, manifestFolder, root, isMember) =>
      referencesIn(text, isMember).flatMap((reference) =>
        toArray(requirementOf(reference, manifestFolder, root, isMember)),
      ),
    rewrite: (text, changes) =>
      changes.flatMap(({ key, section, from, to }) => {
        const scalars = section
          ? [scalarAt(text, 'properties', section)]
          : referencesIn(text, (name) => name === key).map(({ version }) => version);
        return scalars.flatMap((scalar) => (scalar?.value === from ? [setScalar(scalar, to)] : []));
      }),
  },
};

function referencesIn(text: string, isMeant: (artifact: string) => boolean): Reference[] {
  const own = valueAt(text, 'artifactId');
  return references(parseXml(text)).flatMap((element): Reference[] => {
    const artifact = String(textAt(text, element, 'artifactId')?.value);
    if (artifact === own || !isMeant(artifact)) return [];
    const isForBuild = element.name !== 'dependency' && element.name !== 'parent';
    const above = element.parent?.parent;
    const version = textAt(text, element, 'version');
    const dev = isForBuild || textAt(text, element, 'scope')?.value === 'test';
    const isManagement = above?.type === 'element' && (above as XmlElement).name.endsWith('Management');
    return [{ artifact, version, dev, isManagement }];
  });
}

/** The version may be written in place, in a property of this pom or one above, or in the management section of one above. */
function requirementOf(
  { artifact, version, dev, isManagement }: Reference,
  manifestFolder: string,
  root: Folder,
  isMember: (name: string) => boolean,
): Requirement | undefined {
  const poms = withParents(manifestFolder, root);
  const inPoms = <T>(look: (text: string, file: string) => T | undefined): T | undefined =>
    poms.map((file) => root.read(file, (text) => look(text, file))).find((found) => found !== undefined);
  if (isNamesake(artifact, poms[0] ?? MANIFEST, root)) return undefined;
  const isDev = dev || (isManagement && manifestFolder === '');
  const base = { key: artifact, target: artifact, dev: isDev, local: false };
  const managed = (text: string): Scalar | undefined =>
    referencesIn(text, (name) => name === artifact).find((each) => each.isManagement)?.version;
  const written = (version ?? inPoms(managed))?.value?.toString();
  const property = lastProperty(written, (name) => inPoms((text) => valueAt(text, 'properties', name)));
  if (!property)
    return written ? { ...base, range: written, writing: version ? 'own' : 'inherited' } : undefined;
  const isVersion = /^(?:project\.)?version$/.test(property);
  const defined = inPoms((text, file) => {
    const range = isVersion
      ? ownVersion(text).scalar?.value?.toString()
      : valueAt(text, 'properties', property);
    if (!range) return undefined;
    return { range, file, isOwnVersion: isVersion || ownVersion(text).properties.includes(property) };
  });
  if (!defined) return undefined;
  const { range, file, isOwnVersion } = defined;
  const isUsedForOthers = (text: string): boolean =>
    referencesIn(text, (name) => name !== artifact && isMember(name)).some(
      (each) => each.version?.value === written,
    );
  const isBound =
    isOwnVersion || modulesOf(root).some(({ filename }) => root.read(filename, isUsedForOthers));
  return { ...base, range, file, section: property, writing: isBound ? 'bound' : 'own' };
}

/** The property that a value stands for, through those that only name another. */
function lastProperty(
  value: string | undefined,
  valueOf: (property: string) => string | undefined,
): string | undefined {
  const named = (text = ''): string[] => toArray(/^\$\{([^}]+)\}$/.exec(text)?.[1]);
  const chain = new Set(named(value));
  for (const property of chain) for (const next of named(valueOf(property))) chain.add(next);
  return [...chain].at(-1);
}

/** An artifact of another group may have a module's id. */
function isNamesake(artifact: string, pom: string, root: Folder): boolean {
  const modules = modulesOf(root);
  const own = modules.find(({ filename }) => filename === pom);
  const meant = modules.filter((module) => module.artifact === artifact);
  if (!own || meant.length === 0) return false;
  return root.read(pom, (text) => siblingsNamedBy(text, own, meant).length) === 0;
}

/** The folder's pom, and then its parents among the modules. */
function withParents(manifestFolder: string, root: Folder): string[] {
  const poms = new Set([posix.join(manifestFolder, MANIFEST)]);
  for (const pom of poms) {
    const parent = root.read(pom, (text) => valueAt(text, 'parent', 'artifactId'));
    const module = modulesOf(root).find(({ artifact }) => parent !== undefined && artifact === parent);
    if (module) poms.add(module.filename);
  }
  return [...poms];
}
