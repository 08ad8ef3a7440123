/** Every error code with its exit status. docs/errors.md explains them. */
export const EXIT_STATUS = {
  USAGE: 2,
  INVALID_CONFIG: 2,
  INVALID_TEMPLATE: 2,
  PRESET_NOT_FOUND: 2,
  UNKNOWN_PACKAGE: 2,
  NO_TERMINAL: 2,
  NOT_A_REPOSITORY: 1,
  WRONG_FOLDER: 1,
  WRONG_BRANCH: 1,
  NO_COMMITS: 1,
  UNKNOWN_REVISION: 1,
  UNKNOWN_RELEASE: 1,
  OPERATION_IN_PROGRESS: 1,
  SHALLOW_CLONE: 1,
  TAG_EXISTS: 1,
  INVALID_TAG: 1,
  TAG_NOT_ANCESTOR: 1,
  TAG_PREFIX_MISMATCH: 1,
  DOWNGRADE: 1,
  INVALID_VERSION: 1,
  FILE_MISSING: 1,
  FILE_HIDDEN: 1,
  FILE_UNREADABLE: 1,
  VERSION_NOT_FOUND: 1,
  LIMIT_EXCEEDED: 1,
  INVALID_WORKSPACE: 1,
  NO_IDENTITY: 1,
  DIRTY_FILE: 1,
  INDEX_LOCKED: 1,
  LOCKED: 1,
  HOOK_FAILED: 1,
  GIT_FAILED: 1,
  WRITE_FAILED: 1,
  VERSION_MISMATCH: 1,
  UNSIGNED_TAG: 1,
  PUSH_FAILED: 1,
  NO_TOKEN: 1,
  MISSING_TOOL: 1,
  FORGE_FAILED: 1,
  PUBLISH_FAILED: 1,
  BRANCH_EDITED: 1,
  VERSION_TOO_LOW: 1,
  INTERRUPTED: 1,
  CANCELLED: 1,
  RECOVERY_FAILED: 1,
  CANNOT_UNDO: 1,
  INVALID_COMMIT: 1,
  INVALID_INPUT: 1,
  UNEXPECTED: 1,
} as const;

const CHECK_DISK = 'Check the permissions and the free disk space.';

export type ErrorCode = keyof typeof EXIT_STATUS;

/** The only error that Tagwright throws: a stable `code`, the cause in `message` and the fix in `hint`. */
export class ReleaseError extends Error {
  override readonly name = 'ReleaseError';
  readonly code: ErrorCode;
  readonly hint: string;
  /** The partial result: what was completed before the error. */
  declare result?: object | undefined;

  constructor(code: ErrorCode, message: string, details: { hint: string; cause?: unknown }) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.hint = details.hint;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}

export function asReleaseError(error: unknown): ReleaseError {
  if (error instanceof ReleaseError) return error;
  return new ReleaseError('UNEXPECTED', messageOf(error), {
    hint: 'Run again with --verbose to see where this came from.',
    cause: error,
  });
}

/** The same error, with what became of the repository added to its message. */
export function withOutcome(error: unknown, outcome: string): ReleaseError {
  const { code, message, hint } = asReleaseError(error);
  return new ReleaseError(code, `${message}\n${outcome}`, { hint, cause: error });
}

/** Runs a function from the user's config, so that its failure names the option. */
export async function callOption<T>(option: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (cause) {
    if (cause instanceof ReleaseError) throw cause;
    throw new ReleaseError('INVALID_CONFIG', `${option} failed: ${messageOf(cause)}`, {
      hint: 'Fix that function. --verbose shows its stack trace.',
      cause,
    });
  }
}

/** Runs a write, so that its failure names what was being written. */
export function writing<T>(name: string, write: () => T, hint = CHECK_DISK): T {
  try {
    return write();
  } catch (cause) {
    if (cause instanceof ReleaseError) throw cause;
    throw new ReleaseError('WRITE_FAILED', `Can't write ${name}: ${messageOf(cause)}`, { hint, cause });
  }
}

/** The same error, with the partial result attached. */
export function withResult(error: unknown, result: object | undefined): ReleaseError {
  return Object.assign(asReleaseError(error), result && { result });
}

export function misconfigured(message: string, hint: string): ReleaseError {
  return new ReleaseError('INVALID_CONFIG', message, { hint });
}

export function shallowClone(): ReleaseError {
  return new ReleaseError('SHALLOW_CLONE', 'This clone is too shallow to reach the previous release.', {
    hint: 'Run `git fetch --unshallow --tags`, or set `fetch-depth: 0` in the checkout step.',
  });
}
