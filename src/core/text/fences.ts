/**
 * Follows Markdown code fences through a text. Call the result with each line in turn: it says whether
 * the line is part of a fenced block, the fence lines included.
 */
export function fenceTracker(): (line: string) => boolean {
  let open: { marks: string; indent: number } | undefined;
  return (line) => {
    if (!open && !line.includes('```') && !line.includes('~~~')) return false;
    const trimmed = line.trimStart();
    const indent = line.length - trimmed.length;
    // An indented fence belongs to a list item, and ends with it.
    if (open && open.indent >= 2 && trimmed && indent < 2) open = undefined;
    const marks = /^(?:`{3,}|~{3,})/.exec(trimmed)?.[0];
    const rest = trimmed.slice(marks?.length);
    if (open) {
      if (marks?.startsWith(open.marks) && !rest.trim() && indent < open.indent + 4) open = undefined;
      return true;
    }
    if (!marks || (marks.startsWith('`') && rest.includes('`'))) return false;
    open = { marks, indent };
    return true;
  };
}

/** For each line, whether it is in a fenced block. A fence that is never closed is a slip, and hides nothing. */
export function fencedLines(lines: readonly string[]): boolean[] {
  const inFence = fenceTracker();
  const fenced = lines.map(inFence);
  if (inFence('end')) fenced.fill(false, fenced.lastIndexOf(false) + 1);
  return fenced;
}
