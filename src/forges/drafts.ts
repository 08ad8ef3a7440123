import type { Asset, Http, Releases, WantedRelease } from './api.js';

/** A release as GitHub and Gitea describe it. */
export interface ApiRelease {
  id: number;
  tag_name: string;
  name?: string | null;
  body?: string | null;
  draft: boolean;
  /** Empty in a new release if Gitea had worked off the tag's push by then. */
  target_commitish?: string;
  immutable?: boolean;
  html_url?: string;
  upload_url?: string;
  assets?: ApiAsset[] | null;
}

export interface ApiAsset {
  id: number;
  name: string;
  size: number;
  state?: string;
  digest?: string | null;
}

/** Where the forges with drafts differ. */
export interface DraftDialect {
  /** Lists a tag's drafts, where a look-up by tag misses them. `afresh` is true when this run may have made one since it last asked. */
  draftsOf?(tag: string, afresh: boolean): Promise<ApiRelease[]>;
  /** The newest releases as they are now, where a tag can have several drafts. */
  newest?(): Promise<ApiRelease[]>;
  /** Where the push of a tag publishes its draft: how many milliseconds later that happens. */
  pushDelay?: { usual: number; longest: number };
  /** The forge takes a second asset of the same name. */
  takesTwinAssets?: boolean;
  /** Further fields for the request that publishes. */
  publishing?(wanted: WantedRelease): object;
  upload(release: ApiRelease, file: Asset): { path: string; field?: string };
  assetPath(release: ApiRelease, asset: ApiAsset): string;
}

const POLL_INTERVAL = 100;

/** Makes a draft, uploads the assets and then publishes, so nobody sees half a release, and a later run finds the draft. */
export function releasesByDraft(http: Http, base: string, dialect: DraftDialect): Releases {
  const releasesOf = async (tag: string, afresh: boolean): Promise<ApiRelease[]> => {
    const release = await http.get<ApiRelease>(`${base}/releases/tags/${encodeURIComponent(tag)}`);
    return release ? [release] : ((await dialect.draftsOf?.(tag, afresh)) ?? []);
  };

  const create = (wanted: WantedRelease): Promise<ApiRelease> => {
    const { tag, body, isPrerelease } = wanted;
    const draft = needsDraft(wanted);
    const json = { tag_name: tag, name: tag, body, draft, prerelease: isPrerelease };
    return http.send('POST', `${base}/releases`, {
      json: draft ? json : { ...json, ...dialect.publishing?.(wanted) },
      findCreated: async () => best(await releasesOf(tag, true)),
    });
  };

  const { pushDelay } = dialect;
  /** The tags whose draft `find` has seen, which is before this run's push. */
  const prepared = new Set<string>();
  let afterPush: Promise<void> | undefined;

  /** The release to work on. `isAtRisk` says that the push may still publish it. */
  const openRelease = async (
    wanted: WantedRelease,
    found: ApiRelease | undefined,
  ): Promise<{ release: ApiRelease; isAtRisk?: boolean }> => {
    if (!pushDelay) return { release: found ?? (await create(wanted)) };
    if (!found && wanted.isTagNew && needsDraft(wanted)) await (afterPush ??= http.wait(pushDelay.usual));
    let release = found ?? (await create(wanted));
    const isAheadOfPush = found
      ? wanted.isTagNew && prepared.has(wanted.tag)
      : needsDraft(wanted) && Boolean(release.target_commitish);
    if (!isAheadOfPush) return { release };
    // Nothing tells when the push is through, except that the draft comes out. Then it is taken back.
    for (const end = Date.now() + pushDelay.longest; release.draft && Date.now() < end;) {
      await http.wait(POLL_INTERVAL);
      release = best(await releasesOf(wanted.tag, true)) ?? release;
    }
    if (release.draft) return { release, isAtRisk: true };
    return { release: await http.send('PATCH', `${base}/releases/${release.id}`, { json: { draft: true } }) };
  };

  /** Returns the complete upload of `file` among `present`, and deletes any other asset of that name to make room. */
  const keptCopy = async (
    release: ApiRelease,
    present: ApiAsset[],
    file: Asset,
  ): Promise<ApiAsset | undefined> => {
    let kept: ApiAsset | undefined;
    // Two jobs that run at once both keep the oldest.
    for (const asset of present.filter(({ name }) => name === file.name).sort((a, b) => a.id - b.id)) {
      // A published asset stays even if the file was built anew, since people may have downloaded it.
      if (!kept && isUploaded(asset) && (!release.draft || (await isSame(asset, file)))) kept = asset;
      else await http.send('DELETE', dialect.assetPath(release, asset));
    }
    return kept;
  };

  return {
    async find(tag) {
      const release = best(await releasesOf(tag, false));
      if (!release) return undefined;
      const assets = (release.assets ?? []).filter(isUploaded).map(({ name }) => name);
      const { html_url: url, draft: isDraft, immutable } = release;
      const comesOutOnPush = isDraft && pushDelay !== undefined;
      if (comesOutOnPush) prepared.add(tag);
      return { url, isDraft, isLocked: immutable === true, comesOutOnPush, assets };
    },

    async finish(wanted) {
      const known = await releasesOf(wanted.tag, false);
      const { release, isAtRisk } = await openRelease(wanted, best(known));
      const listAssets = (): Promise<ApiAsset[]> => http.list(`${base}/releases/${release.id}/assets`);
      const present = known.length && wanted.assets.length ? await listAssets() : (release.assets ?? []);
      for (const file of wanted.assets) {
        if (await keptCopy(release, present, file)) continue;
        const { path, field } = dialect.upload(release, file);
        const findCreated = async (): Promise<unknown> => keptCopy(release, await listAssets(), file);
        await http.send('POST', path, { file, field, findCreated });
      }
      if (dialect.takesTwinAssets && wanted.assets.length) {
        // Another job may have uploaded the same files meanwhile. The oldest stay, as in a published release.
        const all = await listAssets();
        for (const file of wanted.assets) await keptCopy({ ...release, draft: false }, all, file);
      }
      // The list of drafts lags, so a draft from a request whose answer was lost, or from a killed run, may show only now.
      const listed = [...known, ...((release.draft && (await dialect.newest?.())) || [])];
      const twins = new Set(listed.filter((each) => isTwin(each, wanted)).map(({ id }) => id));
      for (const id of twins) if (id !== release.id) await http.send('DELETE', `${base}/releases/${id}`);
      const trouble =
        "the server may yet publish the draft when it works off the tag's push. Check its page.";
      if (!release.draft || wanted.staysDraft) return { url: release.html_url, ...(isAtRisk && { trouble }) };
      // GitHub may take the tag from a draft that is edited without it.
      const json = {
        tag_name: wanted.tag,
        // Someone may have worded the draft by hand.
        ...(!release.body?.trim() && { body: wanted.body }),
        draft: false,
        prerelease: wanted.isPrerelease,
        ...dialect.publishing?.(wanted),
      };
      return {
        url: (await http.send<ApiRelease>('PATCH', `${base}/releases/${release.id}`, { json })).html_url,
      };
    },
  };
}

/** Of a tag's releases, a published one wins, then the draft with the most assets, and then the oldest. */
function best(releases: readonly ApiRelease[]): ApiRelease | undefined {
  const assets = (release: ApiRelease): number => release.assets?.length ?? 0;
  return releases.toSorted(
    (a, b) => Number(a.draft) - Number(b.draft) || assets(b) - assets(a) || a.id - b.id,
  )[0];
}

function needsDraft({ staysDraft, assets }: WantedRelease): boolean {
  return staysDraft || assets.length > 0;
}

/** A draft that holds nothing but what the wanted release has. */
function isTwin({ tag_name: tag, draft, name, body, assets }: ApiRelease, wanted: WantedRelease): boolean {
  const isWanted = (asset: ApiAsset): boolean => wanted.assets.some((file) => file.name === asset.name);
  return (
    draft && tag === wanted.tag && name === tag && body === wanted.body && (assets ?? []).every(isWanted)
  );
}

function isUploaded({ state = 'uploaded' }: ApiAsset): boolean {
  return state === 'uploaded';
}

async function isSame({ size, digest }: ApiAsset, file: Asset): Promise<boolean> {
  return size === file.size && (!digest?.startsWith('sha256:') || digest === `sha256:${await file.sha256()}`);
}
