import { isAnagram } from '../text/words.js';

const DECORATION =
  /^(?:(?::[\w+-]+:|[#*\d]\ufe0f?\u20e3|[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}\ufeff]|\u200d|\ufe0f) *){1,20}/u;
const LOOSE_HEADER = /^(\w+)((?:[(（][^()（）\n]*[)）]){0,10})([!！]?)(?:: |： ?)/;
/** A type with anything after it that was meant as a scope or a colon. */
const NEAR_MISS = /^\W{0,3}(\w+)(?:[\]/;：]|\s*[:!]|\s?\([^()]*\)|\s+-\s|[(,|+&\P{ASCII}][^:]{0,40}:)/u;
const MEANT_AS_BREAKING = /^\W*\w+\s*(?:\([^()]*\))?\s*(?:!\s*[:：]|[:：]\s*!)/;
const TICKET = /^(?:\[[^\]]{1,40}\]|\(?(?:[A-Z]+-|#)\d+\)?)[\s:-]*/;

/** Rewrites a header that has an emoji first, a full-width colon or several scopes into the standard form. */
export function withStandardHeader(message: string): string {
  const standard = (_: string, type: string, scopes: string, bang: string): string => {
    const joined = scopes.slice(1, -1).replace(/[)）][(（]/g, ',');
    return `${type}${scopes && `(${joined})`}${bang && '!'}: `;
  };
  return message.replace(DECORATION, '').replace(LOOSE_HEADER, standard);
}

/** Whether a header that wasn't understood was meant to be breaking or of one of these types, as `feat:add` and `faet: add` were. */
export function isNearMiss(header: string, types: readonly string[]): boolean {
  return [header, header.replace(TICKET, '')].some((each) => startsLikeOneOf(each, types));
}

function startsLikeOneOf(header: string, types: readonly string[]): boolean {
  const bare = header.replace(DECORATION, '');
  const word = NEAR_MISS.exec(bare)?.[1]?.toLowerCase();
  if (word === undefined) return false;
  if (MEANT_AS_BREAKING.test(bare)) return true;
  const isSlipFor = (type: string): boolean =>
    isAnagram(word, type) ||
    [`${type}s`, `${type}es`, `${type}ed`, `${type}ure`, `bug${type}`, `hot${type}`].includes(word);
  return types.some((type) => word === type || (header.includes(':') && isSlipFor(type)));
}
