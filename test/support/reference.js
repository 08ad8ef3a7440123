// Builds what follows from the definitions of the options: the JSON Schema and the reference page.
import { toJsonSchema } from '@valibot/to-json-schema';
import { COMMANDS, RELEASE } from '../../src/cli/commands.js';
import { flagsOf } from '../../src/cli/help.js';
import { accepts } from '../../src/config/introspect.js';
import { GROUPS } from '../../src/config/options.js';
import { DEFINITIONS } from '../../src/config/spellings.js';

const NOT_IN_JSON = new Set(['function', 'instance', 'custom', 'date']);

function schemaOf({ shape, about, default: initial }) {
  const schema = toJsonSchema(shape, {
    errorMode: 'ignore',
    overrideSchema({ valibotSchema: { type }, jsonSchema }) {
      if (NOT_IN_JSON.has(type)) return { not: {} };
      if (type === 'object') return { ...jsonSchema, additionalProperties: false };
      if (!jsonSchema.anyOf) return undefined;
      const choices = jsonSchema.anyOf.filter((choice) => !choice.not && choice.type !== 'null');
      return choices.length > 1 ? { anyOf: choices } : (choices[0] ?? { not: {} });
    },
  });
  return { description: about, ...schema, $schema: undefined, default: initial };
}

export function jsonSchema() {
  const inJson = [...DEFINITIONS].filter(([, { only }]) => only !== 'code' && only !== 'flag');
  const properties = Object.fromEntries(inJson.map(([name, definition]) => [name, schemaOf(definition)]));
  const perPackage = inJson
    .filter(([, { wholeRun }]) => !wholeRun)
    .map(([name]) => [name, { $ref: `#/properties/${name}` }]);
  const ownOptions = {
    type: 'object',
    properties: { name: { type: 'string' }, ...Object.fromEntries(perPackage) },
    additionalProperties: false,
  };
  properties.packages.additionalProperties = { anyOf: [{ const: false }, ownOptions] };
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Tagwright config',
    type: 'object',
    properties: { $schema: { type: 'string' }, ...properties },
    additionalProperties: false,
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}

const code = (text) => (text ? `\`${text}\`` : '');
const table = (heads, rows) =>
  [heads, heads.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function flagCell(name, definition) {
  const { short, value, only } = definition;
  const flags = flagsOf(name, definition).map((flag) => code(value ? `${flag} ${value}` : flag));
  return (
    [...(short ? [code(`-${short}`)] : []), ...flags].join(', ') || (only === 'code' ? 'JavaScript only' : '')
  );
}

function meaningCell({ about, shape, default: initial }) {
  if (initial === true) return `${about}. On by default; the flag turns it off`;
  return initial === undefined || initial === false || accepts(shape, 'array') || accepts(shape, 'object')
    ? about
    : `${about} (default: ${code(String(initial))})`;
}

export function referencePage() {
  const commands = [['', RELEASE], ...COMMANDS].map(([name, { usage = '', about }]) => [
    code(`tagwright ${name} ${usage}`.replace(/ +/g, ' ').trim()),
    about,
  ]);
  const own = [...COMMANDS].flatMap(([command, { flags = {} }]) =>
    Object.entries(flags).map(([name, each]) => [code(command), flagCell(name, each), each.about]),
  );
  const groups = Object.entries(GROUPS).map(([title, group]) => {
    const rows = Object.entries(group).map(([name, each]) => [
      code(name),
      flagCell(name, each),
      meaningCell(each),
    ]);
    return `### ${title}\n\n${table(['Key', 'Flag', 'Meaning'], rows)}`;
  });
  return `<!-- Generated from src/config/options.ts and src/cli/commands.ts by \`npm run generate\`. -->

# Commands and options

The executable is installed under two names, \`tagwright\` and \`release\`. [Configuration](configuration.md) says where to put options.

## Commands

${table(['Command', 'Does'], commands)}

${table(['Command', 'Its own flags', 'Meaning'], own)}

## Options

${groups.join('\n\n')}
`;
}
