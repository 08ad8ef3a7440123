import { write } from '../terminal/reporter.js';

/** Prints a command's result, which `--silent` doesn't hold back. */
export function printResult(text: string): void {
  write(process.stdout, text === '' || text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  printResult(JSON.stringify(value, null, 2));
}
