// Turns a built-in template into a plain function. Handlebars' own output calls a helper, with new objects, for every `if` of
// every entry. Only what the built-in templates use is known here, and anything else stops the build.
import Handlebars from 'handlebars';

/** What the functions call. `indent` and the partials are the instance's. */
export const SUPPORT = `
const get = (self, name) => {
  const value = self?.[name];
  return typeof value === 'function' ? value.call(self) : value;
};
const isSet = (value) => (Array.isArray(value) ? value.length > 0 : Boolean(value));
const text = (value) => (value == null ? '' : String(value));
function each(list, body) {
  let [result, first] = ['', true];
  for (const item of typeof list !== 'object' || !list ? [] : Symbol.iterator in list ? list : Object.values(list)) {
    result += body(item, first);
    first = false;
  }
  return result;
}`;

export function asFunction(source) {
  return `(instance) => (self, { data = { root: self } } = {}) => ${program(Handlebars.parse(source))}`;
}

function program(node) {
  return node?.body.length ? `(${node.body.map(statement).join(' + ')})` : "''";
}

function statement(node) {
  const name = node.path?.original;
  if (node.type === 'ContentStatement') return JSON.stringify(node.value);
  if (node.type === 'MustacheStatement' && name === 'indent')
    return `instance.helpers.indent(${value(node.params[0])})`;
  if (node.type === 'MustacheStatement' && node.params.length === 0) return `text(${value(node.path)})`;
  if (node.type === 'PartialStatement' && !node.indent && node.params.length === 0)
    return `instance.partials[${JSON.stringify(node.name.original)}](self, { data })`;
  if (node.type === 'BlockStatement' && name === 'if')
    return `(isSet(${value(node.params[0])}) ? ${program(node.program)} : ${program(node.inverse)})`;
  if (node.type === 'BlockStatement' && name === 'each' && !node.inverse)
    return `each(${value(node.params[0])}, (self, first) => ${program(node.program)})`;
  throw unknown(node);
}

function value(node) {
  if (node.original === '@first') return 'first';
  if (node.type !== 'PathExpression' || node.data || node.depth) throw unknown(node);
  return node.parts.reduce((code, part) => `get(${code}, ${JSON.stringify(part)})`, 'self');
}

function unknown({ type, loc }) {
  return new Error(
    `A built-in template has a ${type} on line ${loc.start.line} that the build can't compile.`,
  );
}
