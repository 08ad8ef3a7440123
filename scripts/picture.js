// Draws a real run as the README's picture: `node scripts/picture.js [FILE]`.
import { writeFileSync } from 'node:fs';
import { inScratchProject } from './scratch.js';

const COMMANDS = ['git log --oneline v1.0.0..', 'tagwright', 'tagwright notes 1.1.0'];
const [COLUMN, ROW, MARGIN] = [8.5, 19, 20];
const COLOURS = { 32: '#7ee787', 33: '#e3b341', 34: '#79c0ff', 90: '#9198a1' };
// eslint-disable-next-line no-control-regex
const STYLE = /\x1b\[(\d*)m/g;

/** A line of terminal output as SVG text. */
function spans(line) {
  let [fill, bold] = ['', ''];
  const parts = line.split(STYLE).map((part, index) => {
    if (index % 2 === 0) {
      const text = part.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
      return text && (fill || bold) ? `<tspan${fill}${bold}>${text}</tspan>` : text;
    }
    const code = Number(part);
    if (code === 1) bold = ' font-weight="bold"';
    else if (code === 22) bold = '';
    else if (code === 39) fill = '';
    else if (code === 0) [fill, bold] = ['', ''];
    else if (code in COLOURS) fill = ` fill="${COLOURS[code]}"`;
    else throw new Error(`The picture has no style for the terminal's code ${code}.`);
    return '';
  });
  return parts.join('');
}

const lines = inScratchProject(COMMANDS, { colour: true })
  .map(({ command, output }) => `\x1b[90m$\x1b[39m \x1b[1m${command}\x1b[22m\n${output}`)
  .join('\n\n')
  .split('\n');
const columns = Math.max(...lines.map((line) => line.replace(STYLE, '').length));
const [width, height] = [Math.ceil(columns * COLUMN) + 2 * MARGIN, lines.length * ROW + 2 * MARGIN];
const rows = lines.flatMap((line, index) =>
  line ? [`    <text x="${MARGIN}" y="${MARGIN + 14 + index * ROW}">${spans(line)}</text>`] : [],
);

writeFileSync(
  process.argv[2] ?? new URL('../docs/release.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
  <title>Tagwright releases 1.1.0</title>
  <rect width="${width}" height="${height}" rx="8" fill="#161b22"/>
  <g font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14" fill="#e6edf3" xml:space="preserve">
${rows.join('\n')}
  </g>
</svg>
`,
);
