import Handlebars from 'handlebars';
import type { Commit } from '../commits/types.js';
import { messageOf, ReleaseError } from '../errors.js';
import { indent, listItem } from './markdown.js';
import { PRECOMPILED } from './precompiled.js';
import type { TemplateContext, WriterOptions } from './types.js';

/** Templates from one source. A later layer overrides an earlier one, and the first is the built-in one. */
export interface TemplateLayer {
  options: WriterOptions;
  /** Where a template came from, for errors. */
  nameOf: (key: string) => string;
}

/** What a preset or a config has registered on the `handlebars` that it imported. */
export interface SharedHandlebars {
  helpers: Handlebars.HelperDeclareSpec;
  partials: Record<string, Handlebars.Template>;
}

export const TEMPLATE_FILES = {
  mainTemplate: 'main.hbs',
  headerPartial: 'header.hbs',
  commitPartial: 'commit.hbs',
  footerPartial: 'footer.hbs',
} as const;

const PARTS = ['header', 'preamble', 'commit', 'footer'] as const;

type Partial = (self: unknown, runtime: Handlebars.RuntimeOptions) => string;

/** One part of the layout, callable from a Handlebars template and from a render function. */
interface Part {
  partial: Partial;
  render: (context: TemplateContext, commit?: Commit) => string;
}

/** Joins both generations of templates into one function, in a Handlebars instance that no other run shares. */
export function createLayout(
  layers: readonly TemplateLayer[],
  shared: SharedHandlebars,
): (context: TemplateContext) => Promise<string> {
  const handlebars = Handlebars.create();
  for (const [name, helper] of Object.entries(shared.helpers))
    if (!Object.hasOwn(handlebars.helpers, name)) handlebars.registerHelper(name, helper);
  handlebars.registerPartial(shared.partials as Record<string, Handlebars.TemplateDelegate>);
  handlebars.registerHelper('indent', (text: unknown) => (typeof text === 'string' ? indent(text) : ''));
  const compile = (source: string, name: string, builtIn: boolean): Partial => {
    // Compiling is lazy, and a mistake in a part that this release doesn't use should show now.
    if (!builtIn) blaming(name, () => handlebars.parse(source))();
    const text = source.replace(/\r\n/g, '\n');
    const ready = builtIn && PRECOMPILED.get(text);
    if (ready) return blaming(name, handlebars.template(ready));
    return blaming(name, handlebars.compile(text, { noEscape: true, knownHelpers: { indent: true } }));
  };
  const pick = <Key extends keyof WriterOptions>(...keys: Key[]) => {
    const layer = layers.findLast(({ options }) => keys.some((key) => options[key] !== undefined));
    const key = keys.find((candidate) => layer?.options[candidate] !== undefined);
    return {
      source: key && layer?.options[key],
      name: layer?.nameOf(key ?? '') ?? '',
      builtIn: layer === layers[0],
    };
  };
  const part = (key: `${(typeof PARTS)[number]}Partial`): Part => {
    const { source = '', name, builtIn } = pick(key);
    if (typeof source === 'string') return templatePart(source ? compile(source, name, builtIn) : () => '');
    return functionPart(blaming(name, source as Part['render']), key === 'commitPartial');
  };
  const parts = PARTS.map((name) => ({ name, ...part(`${name}Partial`) }));
  const renderers = Object.fromEntries(parts.map(({ name, render }) => [`${name}Partial`, render]));
  const main = pick('template', 'mainTemplate');

  const register = (name: string, partial: Partial): void =>
    handlebars.registerPartial(name, partial as Handlebars.Template);
  for (const { options, nameOf } of layers) {
    for (const [name, source] of Object.entries(options.partials ?? {}))
      register(name, compile(source, nameOf(`partials.${name}`), false));
  }
  for (const { name, partial } of parts) {
    // The built-in main template sets the spacing, whatever white space a part comes with.
    const lead = name === 'preamble' || name === 'footer' ? '\n' : '';
    register(name, main.builtIn ? (self, runtime) => asLines(partial(self, runtime), lead) : partial);
  }

  const template =
    typeof main.source === 'function' ? main.source : compile(main.source ?? '', main.name, main.builtIn);
  return async (context) => {
    try {
      return String((await template({ ...context, ...renderers }, {})) ?? '');
    } catch (cause) {
      throw templateError(main.name, cause);
    }
  };
}

/** A render function's main template adds the bullet itself, so a template's own is taken off. */
function templatePart(partial: Partial): Part {
  return {
    partial,
    render: (context, commit) => {
      const text = partial(commit ?? context, { data: { root: context } }).trimEnd();
      return commit ? text.replace(/^[*+-] /, '').replaceAll('\n  ', '\n') : text;
    },
  };
}

function functionPart(render: Part['render'], isCommit: boolean): Part {
  return {
    render,
    partial: (self, runtime) => {
      const { root } = runtime.data as { root: TemplateContext };
      const text = String((isCommit ? render(root, self as Commit) : render(root)) ?? '');
      return asLines(isCommit ? listItem(text) : text, '');
    },
  };
}

function asLines(text: string, lead: string): string {
  const trimmed = text.replace(/^\n+/, '').trimEnd();
  return trimmed && `${lead}${trimmed}\n`;
}

function blaming<Args extends unknown[], Result>(
  name: string,
  call: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return call(...args);
    } catch (cause) {
      throw templateError(name, cause);
    }
  };
}

function templateError(name: string, cause: unknown): ReleaseError {
  if (cause instanceof ReleaseError) return cause;
  return new ReleaseError('INVALID_TEMPLATE', `The template ${name} is broken: ${messageOf(cause)}`, {
    hint: 'Fix the template, or remove it to get the built-in one.',
    cause,
  });
}
