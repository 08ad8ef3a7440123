import { parseArgs } from 'node:util';
import { is } from 'valibot';
import { accepts, alternatives, choicesOf, keysOf } from '../config/introspect.js';
import type { Definition } from '../config/options.js';
import { flag, type Shape } from '../config/shapes.js';
import { DEFINITIONS, optionNamed, setPath } from '../config/spellings.js';
import { ReleaseError } from '../core/errors.js';
import { isRecord, toArray } from '../core/text/values.js';
import { camelCase, didYouMean, kebabCase } from '../core/text/words.js';
import { asLevel, LEVELS } from '../core/versioning/scheme.js';
import { COMMANDS, mostWords, RELEASE, type CommandLine, type CommandName } from './commands.js';
import { suggestFlag, suggestWord } from './slips.js';

export const GENERAL_FLAGS: Record<string, Definition> = {
  help: { shape: flag, short: 'h', about: 'Show the help; -h is the short one' },
  version: { shape: flag, short: 'v', about: "Show Tagwright's own version" },
};

const OWN_FLAGS = new Map(
  [GENERAL_FLAGS, ...Array.from(COMMANDS.values(), ({ flags }) => flags ?? {})].flatMap((flags) =>
    Object.entries(flags),
  ),
);
export const ALL_FLAGS = new Map([...DEFINITIONS, ...OWN_FLAGS]);

type Token = { flag: string; inline: string | undefined } | { word: string };

export function parseCommandLine(args: readonly string[]): CommandLine {
  const tokens = args.flatMap(tokenize);
  const values: Record<string, unknown> = {};
  const words: string[] = [];
  for (let token = tokens.shift(); token; token = tokens.shift()) {
    if ('word' in token) words.push(token.word);
    else readFlag(token.flag, token.inline, tokens, values);
  }
  const name = COMMANDS.has(words[0] ?? '') ? (words.shift() as CommandName) : undefined;
  const command = COMMANDS.get(name ?? '') ?? RELEASE;
  if (words.length > mostWords(command)) {
    const mayBeSlip = name === undefined && !LEVELS.some((level) => level === words[0]);
    const guess = mayBeSlip ? suggestWord(words[0] ?? '') : '';
    throw usage(`Unexpected word "${words[guess ? 0 : mostWords(command)]}".${guess}`);
  }
  const own = Object.entries(values).filter(([key]) => OWN_FLAGS.has(key));
  const foreign = own.find(([key]) => !(key in GENERAL_FLAGS) && !(key in (command.flags ?? {})));
  if (foreign) {
    const [owner] = [...COMMANDS].find(([, { flags = {} }]) => foreign[0] in flags) ?? [];
    throw usage(`--${kebabCase(foreign[0])} is only for \`tagwright ${owner}\`.`);
  }
  const wrong = own.find(([key, value]) => !is((ALL_FLAGS.get(key) as Definition).shape, value));
  if (wrong) throw usage(`--${kebabCase(wrong[0])} can't be "${String(wrong[1])}".`);
  const options = Object.fromEntries(Object.entries(values).filter(([key]) => !OWN_FLAGS.has(key)));
  return { name, command, words, options, own: Object.fromEntries(own) };
}

export function usage(message: string): ReleaseError {
  return new ReleaseError('USAGE', message, {
    hint: '`tagwright -h` lists the commands, and `--help` all options.',
  });
}

function tokenize(arg: string): Token[] {
  // npm and pnpm may pass their own `--` along.
  if (arg === '--') return [];
  if (/^-\d|^-+\s|^-{3}|^--\W/.test(arg)) return [{ word: arg }];
  const [, short, value] = /^-(\w)=(.*)$/s.exec(arg) ?? [];
  if (short) return [{ flag: short, inline: value }];
  const { tokens } = parseArgs({ args: [arg], strict: false, tokens: true });
  const flags = tokens.flatMap((token) =>
    token.kind === 'option' ? [{ flag: token.name, inline: token.value }] : [],
  );
  // `-dry-run` is one slip, not a row of one-letter flags.
  if (flags.length > 1 && flags.some((token) => !optionNamed(token.flag, ALL_FLAGS)))
    throw unknownFlag(arg.slice(1), arg);
  return flags.length ? flags : [{ word: arg }];
}

function readFlag(
  spelling: string,
  inline: string | undefined,
  rest: Token[],
  values: Record<string, unknown>,
): void {
  const [head = '', ...keys] = spelling.split('.');
  const option = optionNamed(head, ALL_FLAGS);
  const definition = ALL_FLAGS.get(option?.name ?? '');
  const dashed = (spelling.length > 1 ? '--' : '-') + spelling;
  if (!option || !definition) throw unknownFlag(head, dashed);
  const { shape, path } = descend(definition.shape, keys, dashed, head);
  const takeWord = (wanted: (word: string) => boolean = () => true): string | undefined => {
    const next = rest[0];
    if (!next || !('word' in next) || !wanted(next.word)) return undefined;
    rest.shift();
    return next.word;
  };
  const set = (value: unknown): void => setPath(values, [option.name, ...path], value);
  const isTruth = (word: string): boolean => word === 'true' || word === 'false';

  if (shape && accepts(shape, 'boolean') && (option.negated || !accepts(shape, 'string'))) {
    const word = inline ?? takeWord((next) => isTruth(next) || choicesOf(shape).includes(next)) ?? 'true';
    return set(isTruth(word) ? (word === 'true') !== option.negated : convert(word, shape));
  }
  if (option.negated) throw unknownFlag(head, dashed);
  const word = inline ?? takeWord() ?? (definition.value?.startsWith('[') ? '' : shape ? undefined : 'true');
  if (word === undefined)
    throw usage(
      `${dashed}${spelling.length > 1 ? '' : ` is --${kebabCase(option.name)}, which`} needs a value.`,
    );
  if (!shape) return set(isTruth(word) ? word === 'true' : word);
  const value = convert(word, shape);
  if (!accepts(shape, 'array') || Array.isArray(value)) return set(value);
  const earlier = [option.name, ...path].reduce<unknown>(
    (within, key) => (isRecord(within) ? within[key] : undefined),
    values,
  );
  if (path.length && earlier === undefined) return set(value);
  const list = [...toArray(earlier), value];
  // A list of files ends at a command or a level.
  const isItem = (more: string): boolean =>
    definition.value?.endsWith('...>') === true &&
    !COMMANDS.has(more) &&
    !asLevel(more) &&
    !/^v?\d+\.\d+\.\d+(?:[-+][\w.+-]+)?$/.test(more);
  for (let more = takeWord(isItem); more !== undefined; more = takeWord(isItem))
    list.push(convert(more, shape));
  set(list);
}

/** The schema under a dotted flag; undefined inside an object that takes any key. */
function descend(
  top: Shape,
  keys: readonly string[],
  dashed: string,
  head: string,
): { shape: Shape | undefined; path: string[] } {
  let shape: Shape | undefined = top;
  const path = keys.map((key) => {
    if (!shape) return key;
    const nodes = alternatives(shape);
    const known = keysOf(shape);
    const name = [key, camelCase(key)].find((each) => Object.hasOwn(known, each));
    const inner = name
      ? known[name]
      : nodes
          .map((node) => (/^\d+$/.test(key) ? node.item : undefined) ?? node.value ?? node.rest)
          .find(Boolean);
    if (!inner && !accepts(shape, 'loose_object')) {
      const flags = Object.keys(known).map((each) => `--${head}.${each}`);
      throw usage(`Unknown flag ${dashed}.${didYouMean(dashed, flags)}`);
    }
    shape = inner;
    return name ?? key;
  });
  return { shape, path };
}

function convert(word: string, shape: Shape): unknown {
  if (accepts(shape, 'number') && word.trim() !== '' && !Number.isNaN(Number(word))) return Number(word);
  const structured = ['object', 'loose_object', 'record', 'array'].some((type) => accepts(shape, type));
  if (!structured || !/^(?:\{\s*["}]|\[\s*[{"\]])/.test(word)) return word;
  try {
    return JSON.parse(word) as unknown;
  } catch {
    throw usage(`${word} isn't valid JSON.`);
  }
}

function unknownFlag(name: string, dashed: string): ReleaseError {
  return usage(`Unknown flag ${dashed}.${suggestFlag(name, ALL_FLAGS.keys())}`);
}
