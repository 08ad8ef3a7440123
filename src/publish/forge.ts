import { escapeInline } from '../core/changelog/markdown.js';
import { fillFrom } from '../core/text/words.js';
import type { FileRef } from '../core/updaters/edit.js';
import type { Http } from '../forges/api.js';
import { connectionFor, type Connection } from '../forges/connection.js';
import { nearestManifest, repositoryUrlOf } from '../read/config/convention.js';
import { relativePath } from '../system/files/paths.js';
import { pushAddresses } from '../system/git/remote.js';
import type { Repository } from '../system/git/repository.js';
import { ForgeHttp } from '../system/http/client.js';
import type { RemoteContext } from './task.js';

/** The forge that the project's tags are pushed to. */
export async function openForge(context: RemoteContext): Promise<{ connection: Connection; http: Http }> {
  const { project, repository, git, reporter, signal } = context;
  const { forge, apiUrl, cwd } = project.settings;
  const pushed = git.pushRemote ? await pushAddresses(repository, git.pushRemote) : [];
  const remoteUrls = [...pushed, ...git.remoteUrls];
  const manifestUrl = repositoryUrlOf(nearestManifest(cwd));
  const connection = connectionFor({ forge, apiUrl, remoteUrls, manifestUrl }, process.env);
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
