import type { Scalar } from '../../core/formats/format.js';
import { jsonScalars } from '../../core/formats/json.js';
import { setScalar } from '../../core/formats/locate.js';
import { yamlDocuments, yamlLeaves } from '../../core/formats/syntax/yaml.js';
import type { JsonPath } from '../../core/text/json.js';
import type { Splice } from '../../core/text/spans.js';
import type { RangeChange } from '../ecosystem.js';

const KINDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
export const OVERRIDES = 'overrides';
/** The root's files that may have catalogs and overrides. */
export const TABLE_FILES = ['package.json', 'pnpm-workspace.yaml', '.yarnrc.yml'];

/** A range and its place. `section` is a kind of dependency, `overrides`, or `catalog:` and a name. */
export interface WrittenRange {
  section: string;
  key: string;
  scalar: Scalar;
}

export function catalogSection(name: string): string {
  return `catalog:${name.trim() || 'default'}`;
}

/** Every range in a package.json, or in pnpm's or Yarn's settings. */
export function rangesIn(text: string, filename: string): WrittenRange[] {
  const leaves = filename.endsWith('.json')
    ? jsonScalars(text, (path) => rangePlace(path) !== undefined).map((scalar) => ({
        path: scalar.path,
        scalar,
      }))
    : yamlLeaves(text, yamlDocuments(text)[0]?.contents);
  return leaves.flatMap(({ path, scalar }) => {
    const place = rangePlace(path);
    return place && typeof scalar.value === 'string' ? [{ ...place, scalar }] : [];
  });
}

/** What a path in a manifest, or from the top of a lockfile, is the range of. */
export function rangePlace(whole: JsonPath): Omit<WrittenRange, 'scalar'> | undefined {
  const path = (whole[0] === 'pnpm' || whole[0] === 'workspaces' ? whole.slice(1) : whole).map(String);
  const [table = '', second = '', third = ''] = path;
  if (whole.length === 2 && KINDS.includes(table)) return { section: table, key: second };
  if (table === 'catalog' && path.length === 2) return { section: catalogSection(''), key: second };
  if (table === 'catalogs' && path.length === 3) return { section: catalogSection(second), key: third };
  if ((table !== OVERRIDES && table !== 'resolutions') || path.length < 2) return undefined;
  // An override may name a way and a version: `pot>lid`, `**/pot/lid`, `lid@1`, or `lid: { ".": … }`.
  const selector = path.findLast((key) => key !== '.') ?? '';
  const key = /(?:^|[>/])((?:@[^/@>]+\/)?[^/@>]+)(?:@[^/]*)?$/.exec(
    selector.replace(/^.*[^ |@]>(?![=\d ])/, ''),
  )?.[1];
  return key ? { section: OVERRIDES, key } : undefined;
}

/** The splices for those of the ranges that a change is for. */
export function followChanges(ranges: readonly WrittenRange[], changes: readonly RangeChange[]): Splice[] {
  return ranges.flatMap(({ section, key, scalar }) => {
    const change = changes.find(
      (each) => each.section === section && each.key === key && each.from === scalar.value,
    );
    return change ? [setScalar(scalar, change.to)] : [];
  });
}

/** Whether the change is to a catalog or an override, and so holds for every member. */
export function isShared({ section = '' }: Pick<RangeChange, 'section'>): boolean {
  return !KINDS.includes(section);
}
