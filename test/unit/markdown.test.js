import { Parser } from 'commonmark';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommitGraph } from '../../src/core/commits/graph.js';
import { toSettings } from '../../src/config/resolve.js';
import { loadConvention } from '../../src/read/config/convention.js';
import { PROJECT, WEB } from '../support/repo.js';

const { reader, renderer } = await loadConvention(toSettings([{ includeBody: true }], PROJECT), PROJECT, [
  WEB,
]);
const OWN_HEADINGS = /^(?:1\.0\.0 \(1970-01-01\)|⚠ BREAKING CHANGES|Bug Fixes|Dependencies|Contributors)$/;
const RUNS = Number(process.env.RUNS ?? 1500);

function notesOf(message, name = 'lid') {
  const commits = [{ hash: 'a'.repeat(40), parents: [], time: 0, message }];
  return renderer.render({
    version: '1.0.0',
    date: new Date(0),
    commits: reader.read(commits, new CommitGraph(commits)),
    contributors: [name],
    dependencies: [{ name, version: '2.0.0' }],
  });
}

/** As the reference implementation sees it, which isn't the parser that Tagwright asks. */
function nodesOf(markdown) {
  const nodes = [];
  const walker = new Parser().parse(markdown).walker();
  for (let step = walker.next(); step; step = walker.next()) if (step.entering) nodes.push(step.node);
  return nodes;
}

const codeIn = (markdown) =>
  nodesOf(markdown).flatMap(({ type, literal }) => (type.startsWith('code') ? [literal] : []));

function expectOnlyText(notes) {
  const nodes = nodesOf(notes);
  const isOwn = (heading) =>
    heading.parent.type === 'document' && OWN_HEADINGS.test(heading.firstChild?.literal);
  const opened = nodes.filter(
    (node) => /^html|^image/.test(node.type) || (node.type === 'heading' && !isOwn(node)),
  );
  expect(
    opened.map(({ type }) => type),
    notes,
  ).toEqual([]);
  // Nothing has swallowed the entry's link or the sections after it.
  expect(
    nodes.some(({ destination }) => destination?.endsWith('a'.repeat(40))),
    notes,
  ).toBe(true);
  expect(nodes.findLast(({ type }) => type === 'heading').firstChild.literal, notes).toBe('Contributors');
}

const INLINE = [
  'a',
  ' ',
  '  ',
  '`',
  '``',
  '```',
  '~~~',
  '<b>',
  '<img src=x>',
  '<!--',
  '<div>',
  '<',
  '>',
  '\\',
  '!',
  '[',
  ']',
  '](',
  '](x "',
  '")',
  ')',
  '[a]: b',
  '#',
  '# ',
  '#12',
  '@pat',
  '- ',
  '1. ',
  '> ',
  '*',
  '_',
  '&',
  '<http://a>',
];
const BLOCK = [
  ...INLINE,
  '\n',
  '\n',
  '\n\n',
  '\n    ',
  '\n  ',
  '\n\t',
  '\n```\n',
  '\n===\n',
  '\n--\n',
  '\n- ',
];
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 12 }).map((parts) => parts.join(''));
const scopes = fc.oneof(
  fc.constant(''),
  textOf(INLINE.filter((piece) => !/[()]/.test(piece))).map((scope) => `(${scope})`),
);

test('no message, scope or name opens HTML, a heading or an image', async () => {
  const property = fc.asyncProperty(
    scopes,
    textOf(INLINE),
    textOf(BLOCK),
    textOf(BLOCK),
    textOf(INLINE),
    async (scope, subject, body, note, name) =>
      expectOnlyText(await notesOf(`fix${scope}: ${subject}.\n\n${body}\n\nBREAKING CHANGE: ${note}`, name)),
  );
  await fc.assert(property, { numRuns: RUNS });
});

test('code stays as it was written', async () => {
  const code = textOf(['a', ' b', '<b>', 'Map<K, V>', '&lt;', '#12', '@pat', '![a](b)', '# ', '\\', '*']).map(
    (text) => `x${text}x`,
  );
  const forms = [
    (text) => `use \`${text}\` now`,
    (text) => `see [it](a) and \`\`${text}\`${text}\`\``,
    (text) => `it wraps \`${text}\n${text}\` here`,
    (text) => `\`\`\`html\n${text}\n\n  ${text}\n\`\`\``,
    (text) => `~~~\n# ${text}\n~~~`,
    (text) => `write:\n\n    ${text}\n      ${text}`,
    (text) => `write:\n\n\t${text}`,
    (text) => `so:\n\n- one\n\n  \`\`\`\n  ${text}\n  \`\`\``,
    (text) => `> \`\`\`\n> ${text}\n> \`\`\``,
    (text) => `<div> and \`${text}\``,
  ];
  const block = fc.tuple(fc.constantFrom(...forms), code).map(([form, text]) => form(text));
  const blocks = fc
    .array(block, { minLength: 1, maxLength: 3 })
    .map((each) => each.join('\n\nand see #3\n\n'));
  const property = fc.asyncProperty(fc.constantFrom('', '(lid)'), code, blocks, async (scope, span, text) => {
    const notes = await notesOf(`fix${scope}: keep \`${span}\`\n\n${text}\n\nBREAKING CHANGE:\n${text}`);
    const written = codeIn(text.replaceAll('<div>', 'div'));
    expect(codeIn(notes), notes).toEqual([...written, span, ...written]);
  });
  await fc.assert(property, { numRuns: RUNS / 5 });
});

test.each([
  ['fix: ```js blocks lost their colours', '* \\`\\`\\`js blocks lost their colours'],
  ['fix: # of lids', '* \\# of lids'],
  ['fix: wow!#12', '* wow\\![#12]'],
  ['fix(lid): a\n\nBREAKING CHANGE:\n```html\n<pot-lid>\n```', '* **lid:** \n  ```html\n  <pot-lid>\n  ```'],
  ['fix(lid): a\n\nBREAKING CHANGE:\n\n    <pot-lid>', '* **lid:** \n\n      <pot-lid>'],
  ['fix: see [lid](x "`") <img src=one> `', '&lt;img src=one>'],
  ['fix: a\n\nBREAKING CHANGE: a\n- ```\n  a\n  ```\n  <img src=two>\n  ```', '&lt;img src=two>'],
])('%j is written with %j', async (message, expected) => {
  expect(await notesOf(message)).toContain(expected);
});
