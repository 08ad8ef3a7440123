import { setTimeout as sleep } from 'node:timers/promises';
import { attempt, isRecord } from '../../core/text/values.js';
import { counted, oneLine } from '../../core/text/words.js';
import { ApiError, type Asset, type Http, type Request } from '../../forges/api.js';
import { isSafeForTokens, type Connection } from '../../forges/connection.js';
import { withoutSecrets } from '../secrets.js';
import type { Reporter } from '../terminal/reporter.js';
import { exchange, reasonOf, type Answer } from './exchange.js';

/** In milliseconds. */
const TIMING = { patience: 60_000, pauses: [250, 1000, 4000], longestWait: 300_000 };
const MOST_RATE_LIMITS = 5;
const MOST_REDIRECTS = 5;
/** A reset below this counts seconds from now, and not from 1970. */
const SMALLEST_TIMESTAMP = 1e9;

/** A forge's API. The token goes to its root, and to the hosts that it names for uploads. */
export class ForgeHttp implements Http {
  readonly root: string;
  readonly #connection: Connection;
  readonly #reporter: Reporter;
  readonly #signal: AbortSignal;
  readonly #timing: typeof TIMING;
  readonly #writes: number[] = [];

  constructor(connection: Connection, reporter: Reporter, signal: AbortSignal, timing = TIMING) {
    this.root = connection.root;
    this.#connection = connection;
    this.#reporter = reporter;
    this.#signal = signal;
    this.#timing = timing;
  }

  get recentWrites(): number {
    return this.#writes.filter((time) => time > Date.now() - 3_600_000).length;
  }

  async get<T>(path: string): Promise<T | undefined> {
    const answer = await this.#ask('GET', this.root + path);
    return answer.status === 404 ? undefined : this.#valueOf<T>('GET', path, answer);
  }

  async list<T>(path: string, mostPages = Infinity): Promise<T[]> {
    const items: T[] = [];
    const pages = new Set([this.root + path]);
    for (const url of pages) {
      const answer = await this.#ask('GET', url);
      const page = this.#valueOf<T[] | null>('GET', path, answer) ?? [];
      if (!Array.isArray(page)) throw this.#failure(answer.status, `answered GET ${path} with no list`);
      items.push(...page);
      const next = /<([^>]*)>\s*;\s*rel="?next/.exec(answer.headers.get('link') ?? '')?.[1];
      const link = next === undefined || pages.size >= mostPages ? undefined : new URL(next, url);
      // A server behind a proxy may give another name for itself. Only the page is taken from that.
      if (link) pages.add(isSameOrigin(link.href, url) ? link.href : new URL(link.search, url).href);
    }
    return items;
  }

  async send<T>(method: string, path: string, request: Request<T> = {}): Promise<T> {
    const url = path.startsWith('/') ? this.root + path : path;
    if (!isSafeForTokens(url))
      throw this.#failure(0, `named ${url} for an upload, which a token may not go to`);
    const { findCreated } = request;
    if (!findCreated) {
      const answer = await this.#ask(method, url, request);
      // An earlier try whose answer was lost may have deleted it.
      return method === 'DELETE' && answer.status === 404
        ? (undefined as T)
        : this.#valueOf(method, url, answer);
    }
    for (let tries = 0; ; tries++) {
      const answer = await this.#once(method, url, request);
      if (answer.status >= 200 && answer.status < 300) return this.#valueOf(method, url, answer);
      const pause = isTransient(answer) ? this.#timing.pauses[tries] : undefined;
      if (pause !== undefined) await this.wait(pause);
      const found =
        isTransient(answer) || [400, 409, 422].includes(answer.status) ? await findCreated() : undefined;
      if (found !== undefined) return found;
      // `findCreated` may have cleared away a broken upload that was in the way.
      const isInTheWay = request.file && answer.status === 422 && tries === 0;
      if (pause === undefined && !isInTheWay) return this.#valueOf(method, url, answer, request.file);
    }
  }

  /** For a request that does no harm when it arrives twice. */
  async #ask(method: string, url: string, request: Request<unknown> = {}): Promise<Answer> {
    for (let tries = 0; ; tries++) {
      const answer = await this.#once(method, url, request);
      const pause = this.#timing.pauses[tries];
      if (!isTransient(answer) || pause === undefined) return answer;
      await this.wait(pause);
    }
  }

  /** Waits out rate limits, and follows redirects on the same host. A connection that fails gives the status 0. */
  async #once(method: string, first: string, { json, file, field }: Request<unknown>): Promise<Answer> {
    const { api, token, variable } = this.#connection;
    const call = {
      method,
      json,
      file,
      field,
      headers: api.headers(token, variable),
      patience: this.#timing.patience,
      signal: this.#signal,
      onProgress: this.#reporter.progress,
    };
    for (let [url, limits, redirects] = [first, 0, 0]; ;) {
      if (method !== 'GET') await this.#pace();
      const answer = await exchange({ ...call, url }).catch((error: Error): Answer => {
        this.#signal.throwIfAborted();
        return this.#unanswered(reasonOf(error));
      });
      const wait = rateLimitWait(answer);
      const location = answer.status >= 300 && answer.status < 400 ? answer.headers.get('location') : null;
      if (wait !== undefined && wait <= this.#timing.longestWait && limits++ < MOST_RATE_LIMITS) {
        this.#reporter.info(
          `${api.title} is rate-limiting requests. Waiting ${counted(Math.ceil(wait / 1000), 'second')}`,
        );
        await this.wait(wait);
      } else if (location && redirects++ < MOST_REDIRECTS) {
        url = new URL(location, url).href;
        if (!isSameOrigin(url, first))
          throw this.#failure(
            answer.status,
            `redirects to ${new URL(url).origin}, and tokens aren't sent across a redirect to another host`,
          );
      } else return answer;
    }
  }

  /** Turns a failed connection into an answer with the status 0. It throws if another try would fail the same way. */
  #unanswered(reason: string): Answer {
    if (reason === 'unexpected redirect')
      throw this.#failure(
        0,
        'redirects an upload, and an upload follows no redirect',
        "Check apiUrl, and the remote's address if the repository has moved.",
      );
    const refusal = /^Proxy response \((4(?!08|29)\d\d)\)/.exec(reason)?.[1];
    if (refusal)
      throw this.#failure(
        0,
        `could not be reached: the proxy answered ${refusal}`,
        'Check HTTPS_PROXY and NO_PROXY.',
      );
    return { status: 0, headers: new Headers(), text: reason };
  }

  async #pace(): Promise<void> {
    const { writesPerMinute = Infinity } = this.#connection.api;
    const oldest = this.#writes[this.#writes.length - writesPerMinute];
    const wait = (oldest ?? -Infinity) + 60_000 - Date.now();
    if (wait > 2000)
      this.#reporter.info(
        `Waiting ${Math.ceil(wait / 1000)} seconds, to stay below ${writesPerMinute} changes a minute`,
      );
    if (wait > 0) await this.wait(wait);
    this.#writes.push(Date.now());
  }

  async wait(milliseconds: number): Promise<void> {
    await sleep(milliseconds, undefined, { signal: this.#signal }).catch(() => this.#signal.throwIfAborted());
  }

  #valueOf<T>(method: string, url: string, answer: Answer, file?: Asset): T {
    const { status, text } = answer;
    const value = attempt(() => JSON.parse(text || 'null') as unknown);
    if (status >= 200 && status < 300 && value !== undefined) return value as T;
    const what = `${method} ${url.replace(this.root, '').replace(/\?.*/, '')}${file ? ` for the asset ${file.name}` : ''}`;
    if (status === 0) throw this.#failure(status, `could not be reached for ${what}: ${text}`);
    const said = isRecord(value)
      ? [value.message ?? value.error, value.errors]
          .flatMap((part) => (part ? [typeof part === 'string' ? part : JSON.stringify(part)] : []))
          .join(' ')
      : "Its answer isn't JSON.";
    throw this.#failure(
      rateLimitWait(answer) === undefined ? status : 429,
      `answered ${status} to ${what}: ${oneLine(withoutSecrets(said)).slice(0, 300)}`,
      file && [400, 413, 415, 422].includes(status)
        ? `Check that the server takes files of this type and size, or leave ${file.name} out of targets.forge.assets.`
        : undefined,
    );
  }

  #failure(status: number, what: string, hint?: string): ApiError {
    const { api, variable, repository } = this.#connection;
    const hints: Record<number, string> = {
      401: `Check that ${variable} holds a token that is still valid. ${api.permissions}`,
      403: `Check that the token in ${variable} may write to ${repository}. ${api.permissions}`,
      404: `Check that ${repository} exists at ${this.root}, and that the token in ${variable} may write to it. ${api.permissions}`,
      429: 'Run again once the rate limit is over.',
    };
    const otherwise = status > 0 && status < 400 ? 'Check apiUrl.' : 'Run again once that is fixed.';
    return new ApiError(status, withoutSecrets(`${api.title} ${what}`), hint ?? hints[status] ?? otherwise);
  }
}

/** A failure that may be over by the next try, and that leaves open whether the request had its effect. */
function isTransient({ status }: Answer): boolean {
  return status === 0 || status === 408 || status >= 500;
}

function rateLimitWait({ status, headers, text }: Answer): number | undefined {
  const after = headers.get('retry-after');
  const remaining = headers.get('x-ratelimit-remaining') ?? headers.get('ratelimit-remaining');
  const isSpent = remaining === '0';
  if (status !== 429 && !(status === 403 && (after !== null || isSpent || /rate limit/i.test(text))))
    return undefined;
  // While requests remain, the reset belongs to another limit than the one that was hit.
  const reset =
    isSpent || remaining === null
      ? (headers.get('x-ratelimit-reset') ?? headers.get('ratelimit-reset'))
      : null;
  const seconds = Number(reset ?? NaN);
  const until =
    after === null
      ? seconds * 1000 + (seconds < SMALLEST_TIMESTAMP ? Date.now() : 0)
      : /^\d+$/.test(after)
        ? Date.now() + Number(after) * 1000
        : Date.parse(after);
  return Number.isNaN(until) ? 60_000 : Math.max(until - Date.now(), 0) + 50;
}

function isSameOrigin(a: string, b: string): boolean {
  return new URL(a).origin === new URL(b).origin;
}
