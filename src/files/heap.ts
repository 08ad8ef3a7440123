/** How V8 grows its space for young objects, unless it is told otherwise. */
const USUAL_GROWTH = 2;

let isOwn = false;
let isHeld = false;

/** Runs the command. Only it may change how the heap grows, since the library shares its process. */
export async function withOwnHeap(run: () => Promise<void>): Promise<void> {
  isOwn = true;
  try {
    await run();
  } finally {
    // Code that is cached under other flags is refused by every later run.
    if (isHeld) setGrowth(USUAL_GROWTH);
  }
}

/** While a long history is read, V8 would grow its space for young objects by 16 MiB or more that then save no time. */
export function holdYoungHeap(): void {
  isHeld = isOwn;
  if (isHeld) setGrowth(1);
}

function setGrowth(factor: number): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(`--semi-space-growth-factor=${factor}`);
}
