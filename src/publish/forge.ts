import { escapeInline } from '../core/changelog/markdown.js';
import { fillFrom } from '../core/text/words.js';
import type { FileRef } from '../core/updaters/edit.js';
import type { Http } from '../forges/api.js';
import type { Connection } from '../forges/connection.js';
import { readConnection } from '../read/remote/connection.js';
import { relativePath } from '../system/files/paths.js';
import type { Repository } from '../system/git/repository.js';
import { ForgeHttp } from '../system/http/client.js';
import type { RemoteContext } from './task.js';

export type OpenForge = { connection: Connection; http: Http };

/** The forge that the project's tags are pushed to. */
export async function openForge(context: RemoteContext): Promise<OpenForge> {
  const { project, repository, git, reporter, signal } = context;
  const connection = await readConnection(repository, project, git);
  return { connection, http: new ForgeHttp(connection, reporter, signal) };
}

/** The line that stands for the notes that don't fit. */
export function restOfNotes(
  { web, forge }: Connection,
  { root }: Repository,
  changelog: FileRef,
  tag?: string,
): string {
  const path = relativePath(root, changelog.path);
  const encoded = (text: string): string =>
    text.split('/').map(encodeURIComponent).join('/').replace(/[()]/g, escape);
  const link =
    web && tag && forge.file && fillFrom(forge.file, { base: web, tag: encoded(tag), path: encoded(path) });
  return `The rest is in ${link ? `[${escapeInline(path)}](${link})` : escapeInline(path)}.`;
}
