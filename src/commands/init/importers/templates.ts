import { isLegalTagName } from '../../../core/versioning/tags.js';
import type { Table } from './table.js';

/** How a tool writes placeholders, and which of ours each of its own is. */
interface Dialect {
  /** A global pattern. Whichever of its groups matches is the expression. */
  placeholder: RegExp;
  names: Readonly<Record<string, string>>;
}

export const LODASH = /\$\{([^{}]*)\}|<%=([^%]*)%>/g;

const OURS_IN_TAGS = /{{(?:version|name|path|folder|unscoped)}}/g;

/** The template at a key, or the tool's default, with our placeholders. One that needs more than we have is left. */
export function templateAt(table: Table, key: string, dialect: Dialect, usual?: string): string | undefined {
  if (table.raw(key) !== undefined && table.text(key) === undefined) return undefined;
  const template = table.text(key) || usual;
  if (template === undefined) return undefined;
  let isKnown = !/{{|<%|\$\{/.test(template.replace(dialect.placeholder, ''));
  const ours = template.replace(dialect.placeholder, (_, ...groups: unknown[]) => {
    const name = groups.find((group) => typeof group === 'string')?.trim() ?? '';
    isKnown &&= Object.hasOwn(dialect.names, name);
    return `{{${isKnown ? dialect.names[name] : ''}}}`;
  });
  return isKnown ? ours : table.leave(`${key}, which has an expression that Tagwright lacks`);
}

export function tagFormatAt(table: Table, key: string, dialect: Dialect, usual?: string): string | undefined {
  const format = templateAt(table, key, dialect, usual);
  return format === undefined ? undefined : checkedTagFormat(table, format);
}

export function checkedTagFormat(table: Table, format: string): string | undefined {
  const sample = format.replace(OURS_IN_TAGS, '1');
  const isValid =
    format.split('{{version}}').length === 2 && !sample.includes('{{') && isLegalTagName(sample);
  return isValid ? format : table.leave(`the tag format "${format}", which makes no valid release tag`);
}
