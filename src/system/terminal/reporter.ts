import { styleText } from 'node:util';
import { withoutControls } from '../../core/text/words.js';
import type { Warning } from '../../core/warnings.js';
import { findCi } from '../../forges/index.js';
import { fitted, widthOf } from './table.js';

type Stream = NodeJS.WriteStream;
type Colour = 'green' | 'yellow' | 'blue' | 'red' | 'gray' | 'bold' | 'cyan';

// eslint-disable-next-line no-control-regex
const COLOUR = /(\x1b\[(?:1|22|3\d|90)m)/;

export interface ReporterOptions {
  silent?: boolean | undefined;
  dryRun?: boolean | undefined;
  /** Standard output is kept for the result, and all else goes to standard error. */
  resultOnly?: boolean | undefined;
}

/** GitHub's runner obeys `::` at the start of a trimmed line. It and Azure's obey `##[` or `##vso[` anywhere. */
const WORKFLOW_COMMAND = /^[\p{Zs}\t\v\f\x85\ufeff]*(?=::)|##\w*(?=\[)/gmu;

/** Writes our own words, which may quote commits. In CI a backslash, which Markdown doesn't show, breaks each workflow command. */
export function write(stream: Stream, text: string): void {
  const { CI, GITHUB_ACTIONS, TF_BUILD } = process.env;
  writeExactly(stream, CI || GITHUB_ACTIONS || TF_BUILD ? text.replace(WORKFLOW_COMMAND, '$&\\') : text);
}

/** The workflow command that shows a warning on the page of a GitHub job. It is one line, whatever the message holds. */
function annotation(message: string): string {
  return `::warning::${message.replace(WORKFLOW_COMMAND, '$&\\').replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}

/** Writes, and ignores a reader that has gone: `| head` must not stop a release halfway. */
export function writeExactly(
  stream: Stream,
  chunk: string | Uint8Array,
  done?: (written: boolean) => void,
): void {
  stream.write(chunk, (error) => {
    if (error && stream.listenerCount('error') === 0) stream.once('error', () => undefined);
    done?.(!error);
  });
}

export function paint(stream: Stream, colour: Colour, text: string): string {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb';
  return wanted && !NO_COLOR ? styleText(colour, text, { validateStream: false }) : text;
}

/** Everything that a run prints along the way goes through this. */
export class Reporter {
  readonly #options: ReporterOptions;
  readonly #out: Stream;
  readonly #warned = new Set<string>();
  readonly #started = Date.now();
  #row = 0;
  #progressShown = false;
  /** A hook has left a line of standard error unfinished. */
  #isMidLine = false;

  constructor(options: ReporterOptions) {
    this.#options = options;
    this.#out = options.resultOnly ? process.stderr : process.stdout;
  }

  get isSilent(): boolean {
    return this.#options.silent === true;
  }

  get isAtTerminal(): boolean {
    return this.#out.isTTY === true;
  }

  get isDryRun(): boolean {
    return this.#options.dryRun === true;
  }

  /** Output that is piped often ends on a screen too, whose size isn't known. */
  get screen(): { rows: number; columns: number } {
    return { rows: this.#out.rows || 24, columns: this.#out.columns || 80 };
  }

  /** How many rows of the screen the run has filled. */
  get row(): number {
    return this.#row;
  }

  /** How many rows of the screen this prose would fill. */
  rowsFor(text: string): number {
    return this.#heightOf(fitted(this.#out, text));
  }

  /** Ticks off what is done. */
  step(text: string): void {
    this.say(`${this.paint('green', '✔')} ${text}`);
  }

  /** A step that changes something: "✔ tagging v1", or in a dry run "○ would tag v1". */
  change(done: string, verb: string, what: string): void {
    if (this.isDryRun) this.say(`${this.paint('yellow', '○')} would ${verb} ${what}`);
    else this.step(`${done} ${what}`);
  }

  info(text: string): void {
    this.say(`${this.paint('blue', 'ℹ')} ${text}`);
  }

  /** Prose, which a terminal gets wrapped at words. */
  say(text: string): void {
    this.print(fitted(this.#out, text));
  }

  /** Prints the closing line of a run that succeeded. */
  end(): void {
    if (this.isDryRun) this.info('This was a dry run: nothing was changed');
  }

  /** No escape code in a name or a path reaches the terminal, but for colours. */
  print(text: string): void {
    this.endProgress();
    if (this.isSilent) return;
    const parts = text.split(COLOUR).map((part, index) => (index % 2 ? part : withoutControls(part)));
    this.#endLine();
    this.#row += this.#heightOf(text);
    write(this.#out, `${parts.join('')}\n`);
  }

  /** Each warning is given once, though a run may plan twice. */
  warn(...warnings: readonly Warning[]): void {
    for (const { code, message } of warnings) {
      if (this.#warned.has(message) || (this.isSilent && code !== 'WORK_MOVED')) continue;
      this.#warned.add(message);
      this.endProgress();
      const { stderr } = process;
      const text = withoutControls(message);
      this.#endLine();
      this.#row += this.rowsFor(`warning: ${text}`);
      if (findCi(process.env)?.forge === 'github') writeExactly(stderr, annotation(text));
      else write(stderr, `${fitted(stderr, `${paint(stderr, 'yellow', 'warning')}: ${text}`)}\n`);
    }
  }

  /** Passes on what a hook or git printed. A hook may give workflow commands of its own. */
  relay(source: 'stdout' | 'stderr', chunk: string | Uint8Array): void {
    this.endProgress();
    if (this.isSilent || chunk.length === 0) return;
    const stream = source === 'stdout' ? this.#out : process.stderr;
    if (stream === process.stderr) this.#isMidLine = !['\n', 0x0a].includes(chunk.at(-1) ?? '');
    writeExactly(stream, chunk);
  }

  paint(colour: Colour, text: string): string {
    return paint(this.#out, colour, withoutControls(text));
  }

  /** A line that the next output wipes away. It shows on a terminal only, once the run feels slow. */
  readonly progress = (text: string): void => {
    if (this.#options.silent || !process.stderr.isTTY || Date.now() - this.#started < 400) return;
    write(process.stderr, `\r\x1b[K${text}…`);
    this.#progressShown = true;
  };

  #heightOf(text: string): number {
    const { columns } = this.screen;
    return text.split('\n').reduce((rows, line) => rows + (Math.ceil(widthOf(line) / columns) || 1), 0);
  }

  /** An annotation counts only at the start of a line. */
  #endLine(): void {
    if (this.#isMidLine) write(process.stderr, '\n');
    this.#isMidLine = false;
  }

  endProgress(): void {
    if (this.#progressShown) write(process.stderr, '\r\x1b[K');
    this.#progressShown = false;
  }
}
