import { compareNumbers, nextBreaking, numbersOf } from '../../core/versioning/numbers.js';

const INTERVAL = /([[(])\s*([^,\])]*?)\s*(?:(,)\s*([^\])]*?)\s*)?([\])])/g;

/** A bare version means that one. A range is a list of intervals, such as `[1.0,2.0)`. */
export function mavenAllows(range: string, version: string): boolean {
  if (!/^[[(]/.test(range)) return range === version;
  const order = (bound: string): number =>
    compareNumbers(numbersOf(version), numbersOf(bound)) ||
    Number(bound.includes('-')) - Number(version.includes('-'));
  return [...range.matchAll(INTERVAL)].some(([, open, low = '', comma, high = '', close]) => {
    if (!comma) return order(low) === 0;
    const isAbove = !low || order(low) > 0 || (open === '[' && order(low) === 0);
    return isAbove && (!high || order(high) < 0 || (close === ']' && order(high) === 0));
  });
}

export function followMavenRange(range: string, version: string): string {
  if (!range.includes(',')) return range.startsWith('[') ? `[${version}]` : version;
  return mavenAllows(range, version) ? range : `[${version},${nextBreaking(version)})`;
}
