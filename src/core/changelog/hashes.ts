/** Whether the notes have the commit's short hash. */
export function listsCommit(notes: string, { hash }: { hash?: string | null | undefined }): boolean {
  return notes.includes(hash?.slice(0, 7) ?? '');
}

/** Whether the notes show hashes at all. A template may leave them out, and so may a person. */
export function showsHashes(notes: string): boolean {
  return /\b[0-9a-f]{7,}\b/.test(notes);
}
