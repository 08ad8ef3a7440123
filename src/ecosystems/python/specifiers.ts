import { compareNumbers, nextBreaking, numbersOf } from '../../core/versioning/numbers.js';
import { allows } from '../../core/versioning/ranges.js';
import { comparePep440, fromPep440, toPep440 } from './pep440.js';

const CLAUSE = /^\s*(~=|===?|!=|<=?|>=?)(\s*)v?(\S+)\s*$/;

/** Poetry's own forms, which mean what they do to npm. */
const POETRY = /^[\^~]?\d[\w.]*$/;

/** Whether PEP 440 specifiers, such as `>=1.2,<2`, let the version in. */
export function specifiersAllow(range: string, version: string): boolean {
  const own = toPep440(version) ?? version;
  // Poetry also has alternatives, and clauses with only a space between them.
  return range.split(/\|\|?/).some((all) =>
    all
      .trim()
      .split(/\s*,\s*|(?<=[\w*])\s+/)
      .every((clause) => {
        if (POETRY.test(clause.replace(/\.\*$/, ''))) return allows(clause, fromPep440(version), 'npm');
        const [, operator, , bound] = CLAUSE.exec(clause) ?? [];
        return !operator || !bound || holds(own, operator, bound);
      }),
  );
}

/** One pin or lower bound keeps its operator. Other specifiers stay for as long as they fit. */
export function followSpecifiers(range: string, version: string): string {
  const own = (toPep440(version) ?? version).replace(/\+.*/, '');
  if (POETRY.test(range)) return range.replace(/\d.*/, () => own);
  const [, operator = '', space, bound = ''] = (!range.includes(',') && CLAUSE.exec(range)) || [];
  if (/^(?:===?|>=)$/.test(operator) && !bound.endsWith('*')) return `${operator}${space}${own}`;
  if (operator === '~=' && numbersOf(bound).length > 2) return `~=${space}${own}`;
  if (specifiersAllow(range, version)) return range;
  return `>=${own},<${nextBreaking(own)}`;
}

function holds(version: string, operator: string, bound: string): boolean {
  const startsWith = (numbers: number[]): boolean =>
    numbers.every((each, index) => each === (numbersOf(version)[index] ?? 0));
  if (bound.endsWith('.*')) return startsWith(numbersOf(bound)) === (operator === '==');
  const ofNumbers = compareNumbers(numbersOf(version), numbersOf(bound));
  const [rest, boundRest] = [version, bound].map((each) => each.replace(/^\d+(?:\.\d+)*/, ''));
  const order = ofNumbers || (comparePep440(`0${rest}`, `0${boundRest}`) ?? 0);
  if (operator === '~=') return order >= 0 && startsWith(numbersOf(bound).slice(0, -1));
  // `<2` keeps out the prereleases of 2 as well.
  if (operator === '<') return (boundRest ? order : ofNumbers) < 0;
  if (operator === '!=') return order !== 0;
  return order === 0 ? operator.includes('=') : operator.startsWith(order < 0 ? '<' : '>');
}
