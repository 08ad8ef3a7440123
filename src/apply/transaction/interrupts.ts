import { ReleaseError } from '../../core/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Parallel transactions share one listener for each signal. */
const watchers = new Set<AbortController>();

let isCtrlCOthers = false;

function onSignal(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' && isCtrlCOthers) return;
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

/** The terminal sends Ctrl-C to this process too while an editor has it, and some editors take that for a command. */
export async function leavingCtrlC<T>(work: () => Promise<T>): Promise<T> {
  isCtrlCOthers = true;
  return work().finally(() => (isCtrlCOthers = false));
}
