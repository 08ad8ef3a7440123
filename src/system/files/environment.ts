let held: NodeJS.ProcessEnv | undefined;

/** A copy of the environment to give a child process. */
export function copyEnvironment(): NodeJS.ProcessEnv {
  return { ...(held ?? process.env) };
}

/** `process.env` is slow to read. While only Tagwright's own code is in the process, nothing changes it, so once will do. */
export function holdEnvironment(isAlone: boolean): void {
  held = isAlone ? { ...process.env } : undefined;
}
