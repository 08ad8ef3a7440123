/** Whether the notes have the commit's short hash. */
export function listsCommit(notes: string, { hash }: { hash?: string | null | undefined }): boolean {
  return notes.includes(hash?.slice(0, 7) ?? '');
}

/** The short hashes in a text. A handle, an issue's number or a part of an address may look like one. */
export function hashesIn(text: string): string[] {
  return text.split(/[\s()[\]]+/).flatMap((word) => {
    const bare = /[@#!/]/.test(word) ? /\/commits?\/\w+/.exec(word)?.[0] : word;
    return bare?.match(/\b[0-9a-f]{7}(?=[0-9a-f]*\b)/g) ?? [];
  });
}

/** Whether the notes show hashes at all. A template may leave them out, and so may a person. */
export function showsHashes(notes: string): boolean {
  return hashesIn(notes).length > 0;
}
