export type Shell = 'sh' | 'git-bash' | 'cmd' | 'powershell';

/** PowerShell adds the user's own folder to the two that Windows has in PSModulePath. A CI's image may set it for every shell. */
export function shellOf(platform: string, env: Record<string, string | undefined>): Shell {
  if (platform !== 'win32') return env.PSModulePath && !env.CI ? 'powershell' : 'sh';
  if (env.MSYSTEM) return 'git-bash';
  return (env.PSModulePath ?? '').split(';').length > 2 ? 'powershell' : 'cmd';
}

let usersShell: Shell = 'sh';

/** The command and the library each call this as they start, so that the pure code needn't pass the shell down to every hint. */
export function spellHintsFor(shell: Shell): void {
  usersShell = shell;
}

/** A word of a command in a hint, as the user's shell needs it. */
export function shellWord(word: string): string {
  return quote(word, usersShell);
}

/**
 * A shell inherits the variables of the one that started it, so `shellOf` can be wrong. Windows therefore gets double
 * quotes, which all its shells read alike, unless the word has something that one of them expands there.
 */
export function quote(word: string, shell: Shell): string {
  const singleQuoted = `'${word.replaceAll("'", "'\\''")}'`;
  if (shell === 'sh') return /^(?!=)[\w@%+=:,./-]+$/.test(word) ? word : singleQuoted;
  // PowerShell splats @a, splits -a.b and a,b, and drops -- before a script such as npm.ps1.
  if (/^(?![@=]|--$|-\w+[.:])[\w@+=:./-]+$/.test(word)) return word;
  if (!/["“-„$`!]|%.*%|\\(?:[\\\n]|$)/.test(word)) return `"${word}"`;
  if (shell === 'git-bash') return singleQuoted;
  if (shell === 'powershell') return `'${word.replace(/['‘-‛]/g, '$&$&')}'`;
  // cmd.exe expands "%NAME%", but not %"NAME"%. A program takes a backslash before a quote for an escape.
  return word.replace(/[^%]+/g, (part) => `"${part.replace(/\\+(?="|$)|"/g, '$&$&')}"`);
}

/** A flag with its value. Windows PowerShell drops an empty word. */
export function shellFlag(flag: string, value: string, shell = usersShell): string {
  if (value === '') return shell === 'powershell' ? `${flag}=` : `${flag} ""`;
  return `${flag} ${quote(value, shell)}`;
}

/** Commands to run one after the other, in backticks. Windows PowerShell has no `&&`. */
export function inTurn(commands: readonly string[], shell = usersShell): string {
  return `\`${commands.join(shell === 'powershell' ? '`, then `' : ' && ')}\``;
}
