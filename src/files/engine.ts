/** What pays from a number of commits on: V8's flag, and the one that takes it back. */
const TUNINGS = new Map<number, [string, string]>([
  // The run is over before inlining has won back the time that it takes to compile.
  [500, ['--no-turbo-inlining', '--turbo-inlining']],
  // Soon after this, the space for young objects would grow by 16 MiB or more that then save no time.
  [7000, ['--semi-space-growth-factor=1', '--semi-space-growth-factor=2']],
]);

/** The flags that put V8 back as it was. Undefined in the library, which shares its process. */
let usual: Set<string> | undefined;

/** Runs the command, which alone may tune V8. */
export async function withOwnEngine(run: () => Promise<void>): Promise<void> {
  usual = new Set();
  try {
    await run();
  } finally {
    // Code that is cached under other flags is refused by every later run.
    for (const flag of usual) setFlag(flag);
  }
}

/** Is told of each commit of a walk, so that a short one costs nothing. */
export function tuneForWalk(commitsRead: number): void {
  const tuning = TUNINGS.get(commitsRead);
  if (!tuning || !usual) return;
  setFlag(tuning[0]);
  usual.add(tuning[1]);
}

function setFlag(flag: string): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(flag);
}
