import { ReleaseError } from '../../core/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Parallel transactions share one listener for each signal. */
const watchers = new Set<AbortController>();

let ignoresCtrlC = false;

function onSignal(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' && ignoresCtrlC) return;
  const error = new ReleaseError('INTERRUPTED', `Interrupted by ${signal}.`, {
    hint: 'Run again when you are ready.',
  });
  for (const watcher of watchers) watcher.abort(error);
}

/** While `work` runs, a signal aborts it instead of ending the process, so that it can tidy up. */
export async function watchingSignals<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const watcher = new AbortController();
  if (watchers.size === 0) for (const signal of SIGNALS) process.on(signal, onSignal);
  watchers.add(watcher);
  try {
    return await work(watcher.signal);
  } finally {
    watchers.delete(watcher);
    if (watchers.size === 0) for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}

/** Ignores Ctrl-C while `work` runs. Some editors use it as a command, and the terminal signals this process too. */
export async function leavingCtrlC<T>(work: () => Promise<T>): Promise<T> {
  ignoresCtrlC = true;
  return work().finally(() => (ignoresCtrlC = false));
}
