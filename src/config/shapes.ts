import type { ParserOptions } from 'conventional-commits-parser';
import * as v from 'valibot';
import type { WriterOptions } from '../core/changelog/types.js';
import type { TypeRule } from '../core/commits/types.js';
import { messageOf } from '../core/errors.js';
import type { Stamp } from '../core/stamps/types.js';
import { isCustomUpdater } from '../core/updaters/custom.js';
import { FORMAT_NAMES } from '../core/updaters/registry.js';
import { usesPattern, type CustomUpdater, type FileEntry } from '../core/updaters/updater.js';
import type { PartValues } from '../core/versioning/manual.js';
import { isOwnScheme, type SchemeOption } from '../core/versioning/schemes.js';
import { isLegalTagName } from '../core/versioning/tags.js';
import { REGISTRIES, type RegistryTargets } from '../ecosystems/index.js';
import type { OptionKind, Registry } from '../ecosystems/registry.js';
import { HOOKS, type Hook, type HookContext, type HookName } from './callbacks.js';

export type Shape<T = unknown> = v.GenericSchema<T>;

export interface CommitOptions {
  format?: string;
  from?: string;
  to?: string;
  path?: string | string[];
  since?: string | Date;
  firstParent?: boolean;
  merges?: boolean | null;
  ignore?: string | RegExp;
}

/** Gives a schema the type that users see, where valibot would infer a looser one. */
function typed<T>(schema: v.GenericSchema): Shape<T> {
  return schema as Shape<T>;
}

export function fn<T>(): Shape<T> {
  return typed<T>(v.function());
}

/** An object whose keys are all optional. Other keys get a warning. */
export function fields<Entries extends v.ObjectEntries>(
  entries: Entries,
): Shape<{ [Key in keyof Entries]?: v.InferInput<Entries[Key]> }> {
  return typed(v.object(optionals(entries)));
}

function optionals(entries: v.ObjectEntries): v.ObjectEntries {
  return Object.fromEntries(Object.entries(entries).map(([key, schema]) => [key, v.nullish(schema)]));
}

/** Like `fields`, for objects that belong to another library and may hold more. */
function openFields<T>(entries: v.ObjectEntries): Shape<T> {
  return typed<T>(v.looseObject(optionals(entries)));
}

export const text = v.string();
export const flag = v.boolean();
export const word = v.pipe(v.string(), v.nonEmpty('expected a value, got an empty one'));
export const words = v.union([word, v.array(word)]);
/** A path or a glob. `withSlashes` knows it from a `word` by its identity. */
export const path = { ...word };
export const paths = v.union([path, v.array(path)]);
export const count = v.pipe(
  v.number(),
  v.integer('expected a whole number'),
  v.minValue(0, 'expected 0 or more'),
);
export const record = openFields<Record<string, unknown>>({});

const regExp = v.instance(RegExp);
const patternText = v.pipe(
  v.string(),
  v.rawCheck<string>(({ dataset, addIssue }) => {
    try {
      new RegExp(String(dataset.value));
    } catch (error) {
      addIssue({ message: messageOf(error) });
    }
  }),
);
const pattern = v.union([patternText, regExp]);
const names = v.union([text, v.array(v.union([text, regExp]))]);
const template = v.union([text, v.function()]);
const order = v.union([text, v.array(text), v.function(), v.literal(false)]);

const formatName = v.picklist(FORMAT_NAMES);

const fileEntry = typed<FileEntry>(
  v.object({
    filename: path,
    ...optionals({
      // Beside an updater, the type is only a label. Without one, an unknown type is refused with the file.
      type: v.union([formatName, word]),
      key: word,
      pattern,
      current: flag,
      updater: v.union([
        path,
        v.custom<CustomUpdater>(
          isCustomUpdater,
          'expected a path, or an object with readVersion and writeVersion',
        ),
      ]),
    }),
  }),
);

const checkedEntry = v.pipe(
  fileEntry,
  v.check(
    (entry) => !entry.current || usesPattern(entry),
    'expected `current` only with a `pattern`, and with no other `type` or `updater`',
  ),
);

export const files = v.union([v.array(v.union([path, checkedEntry])), path]);

export const hooks = typed<Partial<Record<HookName, Hook | false>>>(
  fields(Object.fromEntries(HOOKS.map((name) => [name, v.union([text, v.function(), v.literal(false)])]))),
);

export const typeRules = typed<TypeRule[]>(
  v.array(
    v.object({
      type: text,
      ...optionals({
        scope: text,
        section: text,
        hidden: flag,
        effect: v.picklist(['bump', 'changelog', 'hidden']),
        bump: v.picklist(['major', 'minor', 'patch', 'none']),
      }),
    }),
  ),
);

export const tagFormat = v.pipe(
  v.string(),
  v.check((format) => format.split(/{{\s*version\s*}}/).length === 2, 'expected {{version}} in it, once'),
  v.check(
    (format) => !/{{(?!\s*(?:version|name|unscoped|path|folder)\s*}})/.test(format),
    'expected no placeholder but {{version}}, {{name}}, {{unscoped}}, {{path}} and {{folder}}',
  ),
);

const part = v.object({
  name: word,
  ...optionals({
    prefix: text,
    priority: count,
    optional: flag,
    resettable: flag,
    resetTo: v.union([count, text]),
    values: v.pipe(v.array(word), v.nonEmpty('expected at least one value')),
  }),
});

export const scheme = typed<SchemeOption>(
  v.union([
    v.literal('semver'),
    v.custom(
      isOwnScheme,
      'expected "semver", a definition with a `type`, or an object with parse, format, compare and increment',
    ),
    v.variant('type', [
      v.object({ type: v.literal('semver') }),
      v.object({ type: v.literal('calver'), format: word }),
      v.object({ type: v.literal('parts'), parts: v.array(part) }),
    ]),
  ]),
);

export const stamps = typed<Stamp<HookContext>[]>(
  v.array(
    v.object({
      files: paths,
      key: word,
      value: v.union([v.picklist(['date', 'counter', 'sequence']), v.function()]),
      ...optionals({
        type: formatName,
        format: word,
        start: v.pipe(v.number(), v.integer('expected a whole number')),
        quote: v.picklist(['double', 'single', 'none']),
        delimiter: word,
        terminator: text,
        stopwords: v.array(word),
      }),
    }),
  ),
);

/** The options in each package are checked as a source of their own. */
export const packages = v.record(
  path,
  v.nullable(v.union([v.literal(false), openFields<Record<string, unknown>>({ name: word })])),
);

export const branches = v.record(text, v.nullable(v.union([v.literal(false), record])));

export const partValues = typed<PartValues>(
  v.union([word, v.array(word), v.record(text, v.union([text, v.number()]))]),
);

export const issuePrefixes = v.array(v.union([word, regExp]));

export const overrides = v.record(
  v.pipe(
    v.string(),
    v.regex(/^[0-9a-fA-F]{4,64}$/, 'expected a commit hash of at least four digits as the key'),
  ),
  v.union([word, v.literal(false)]),
);

export const preset = v.union([
  word,
  typed<{ name: string; [option: string]: unknown }>(v.looseObject({ name: word })),
]);

export const parserOptions = openFields<
  Omit<ParserOptions, `${string}Pattern`> & Partial<Record<`${string}Pattern`, unknown>>
>({
  headerPattern: pattern,
  breakingHeaderPattern: pattern,
  mergePattern: pattern,
  revertPattern: pattern,
  headerCorrespondence: names,
  mergeCorrespondence: names,
  revertCorrespondence: names,
  noteKeywords: names,
  issuePrefixes: names,
  referenceActions: names,
});

export const writerOptions = openFields<WriterOptions>({
  mainTemplate: text,
  template: v.function(),
  headerPartial: template,
  preamblePartial: template,
  commitPartial: template,
  footerPartial: template,
  partials: v.record(text, text),
  transform: v.union([v.function(), record]),
  finalizeContext: v.function(),
  commitGroupsSort: order,
  commitsSort: order,
  noteGroupsSort: order,
  notesSort: order,
});

export const commitOptions = typed<CommitOptions>(
  fields({
    format: text,
    from: text,
    to: text,
    path: paths,
    since: v.union([text, v.date()]),
    firstParent: flag,
    merges: flag,
    ignore: pattern,
  }),
);

export const pullRequest = fields({
  branch: v.pipe(
    word,
    v.check((format) => {
      const name = format.replace('{{base}}', 'main');
      return isLegalTagName(name) && !/{{|^refs\//.test(name);
    }, "expected a branch's name, with no placeholder but one {{base}}"),
  ),
  labels: words,
  draft: flag,
  verified: flag,
});

export interface ForgeTarget {
  assets?: string | string[];
  draft?: boolean;
  /** Tells each pull request of the release, and the issues that it closed, which version has it. */
  comments?: boolean;
}

export interface CommandTarget {
  run: string;
  check?: string;
}

type RegistriesOrCommands = { [Name in keyof RegistryTargets]: RegistryTargets[Name] | CommandTarget };

export interface Targets extends RegistriesOrCommands {
  forge?: boolean | ForgeTarget;
  [name: string]: RegistryTargets[keyof RegistryTargets] | ForgeTarget | CommandTarget;
}

/** With a `run`, a registry's target is the user's own command. */
function registryTarget({ options }: Registry): Shape {
  const shapeOf = (kind: OptionKind): Shape =>
    Array.isArray(kind) ? v.picklist(kind) : { word, flag }[kind];
  const entries = Object.entries<OptionKind>(options).map(([name, kind]) => [name, shapeOf(kind)] as const);
  const tuned = v.pipe(
    fields({ ...Object.fromEntries(entries), run: word, check: word }),
    v.check(({ run, check }) => !check || !!run, 'expected `check` only with a `run`'),
  );
  return v.union([flag, tuned]);
}

const commandTarget = v.custom<false | CommandTarget>(
  () => false,
  `expected { "run": COMMAND }, since only ${REGISTRIES.map(({ target }) => target).join(', ')} and forge are built in`,
);

export const targets = typed<Targets>(
  v.pipe(
    v.objectWithRest(
      optionals({
        ...Object.fromEntries(REGISTRIES.map((registry) => [registry.target, registryTarget(registry)])),
        forge: v.union([flag, fields({ assets: paths, draft: flag, comments: flag })]),
      }),
      v.nullable(
        v.union([v.literal(false), v.object({ run: word, ...optionals({ check: word }) }), commandTarget]),
      ),
    ),
    v.check((given) => !('push' in given), 'expected a name other than "push", which always happens'),
  ),
);
