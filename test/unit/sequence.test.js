import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberBlocks } from '../../src/core/stamps/sequence.js';
import { splice } from '../../src/core/text/spans.js';

const numbered = (text, style = {}) => splice(text, numberBlocks(text, 'id', 0, style));
const FIELD = { quote: 'none', delimiter: ' =', terminator: ';', stopwords: ['export'] };

test.each([
  ['[{"a":1},{}]', {}, '[{"id":0,"a":1},{"id":1}]'],
  ['[{ "a": {"id": 9} }, {"b": 2, "id": [1, 2]}]', {}, '[{ "id": 0, "a": {"id": 9} }, {"b": 2, "id": 1}]'],
  [
    '{ // why\r\n\t// about a\r\n\t"a": "}"\r\n}',
    {},
    '{ // why\r\n\t"id": 0,\r\n\t// about a\r\n\t"a": "}"\r\n}',
  ],
  ['[\n  {\n  }\n]', {}, '[\n  {\n    "id": 0\n  }\n]'],
  [
    'const a = /{/, b = `${{ x: 1 }}`; /* { */ f({ c: id ? id : 2 });',
    { quote: 'single' },
    "const a = /{/, b = `${{ x: 1 }}`; /* { */ f({ 'id': 0, c: id ? id : 2 });",
  ],
  [
    'class A {\n  size: number;\n}\nexport { A };',
    FIELD,
    'class A {\n  id = 0;\n  size: number;\n}\nexport { A };',
  ],
  [
    'class A {\n  static id: number = 7\n  b() {}\n}',
    FIELD,
    'class A {\n  static id: number = 0\n  b() {}\n}',
  ],
  ['class A { id?: Map<a, b> | null = 7; }', FIELD, 'class A { id?: Map<a, b> | null = 0; }'],
  [
    'f({ id, a: 1 }, { id: g<A, B>(1) +\n 2, q: c ?\n id : 7 })',
    {},
    'f({ id: 0, a: 1 }, { id: 1, q: c ?\n id : 7 })',
  ],
])('%j', (text, style, expected) => {
  expect(numbered(text, style)).toBe(expected);
  expect(numbered(expected, style)).toBe(expected);
});

test('on any JSON it is idempotent, valid, and changes nothing but the ids', () => {
  const object = fc.dictionary(fc.oneof(fc.constant('id'), fc.string()), fc.jsonValue({ maxDepth: 2 }), {
    maxKeys: 4,
  });
  const property = fc.property(fc.array(object), fc.constantFrom(0, 2, '\t'), (objects, indent) => {
    const text = JSON.stringify(objects, null, indent);
    const once = numbered(text);
    expect(JSON.parse(once)).toEqual(JSON.parse(text).map((each, id) => ({ ...each, id })));
    expect(numbered(once)).toBe(once);
  });
  fc.assert(property, { numRuns: 300 });
});
