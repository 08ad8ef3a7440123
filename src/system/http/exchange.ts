import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { messageOf } from '../../core/errors.js';
import { lazy, rememberTexts } from '../../core/text/lazy.js';
import type { Asset, Request } from '../../forges/api.js';
import { isLoopback } from '../../forges/connection.js';

const undici = lazy<typeof import('undici')>('undici');

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
}

export interface Exchange extends Pick<Request<unknown>, 'json' | 'file' | 'field'> {
  method: string;
  url: string;
  headers: Record<string, string>;
  /** How long nothing may move, in milliseconds. */
  patience: number;
  signal: AbortSignal;
  onProgress: (text: string) => void;
}

/** Agents are kept by their settings, since a program may change those between two calls of the library. */
const proxyAgent = rememberTexts((json) => new (undici().EnvHttpProxyAgent)(JSON.parse(json) as object));

/** One request and its whole answer. It follows no redirect, and rejects when the connection fails or stalls. */
export async function exchange(call: Exchange): Promise<Answer> {
  const { method, url, headers, json, file, field, patience, signal, onProgress } = call;
  const stalled = new AbortController();
  const timer = setTimeout(
    () => stalled.abort(new Error(`no answer in ${patience / 1000} seconds`)),
    patience,
  );
  const upload =
    file &&
    uploadOf(file, field, (sent) => {
      timer.refresh();
      onProgress(`Uploading ${file.name} (${Math.floor((sent * 100) / file.size)}%)`);
    });
  try {
    const response = await fetch(url, {
      method,
      headers: {
        'user-agent': 'tagwright',
        accept: 'application/json',
        ...headers,
        ...(json && { 'content-type': 'application/json' }),
        ...upload?.headers,
      },
      body: upload?.body ?? (json && JSON.stringify(json)),
      // Under any other setting, fetch keeps a copy of the whole body for a second try.
      redirect: upload ? 'error' : 'manual',
      window: null,
      duplex: 'half',
      dispatcher: dispatcherFor(url) as RequestInit['dispatcher'],
      signal: AbortSignal.any([signal, stalled.signal]),
    });
    timer.refresh();
    const chunks: Uint8Array[] = [];
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      timer.refresh();
      chunks.push(chunk);
    }
    return {
      status: response.status,
      headers: response.headers,
      text: new TextDecoder().decode(Buffer.concat(chunks)),
    };
  } finally {
    clearTimeout(timer);
  }
}

/** Why an exchange failed. fetch wraps that in errors that say nothing. */
export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join(', ');
  return error instanceof Error && error.cause ? reasonOf(error.cause) : messageOf(error);
}

function uploadOf(
  file: Asset,
  field: string | undefined,
  onSent: (bytes: number) => void,
): { headers: Record<string, string>; body: AsyncIterable<Uint8Array> } {
  const boundary = `tagwright-${randomUUID()}`;
  const disposition = `Content-Disposition: form-data; name="${field}"; filename="${file.name.replace(/["\\\r\n]/g, '_')}"`;
  const partHeaders = `${disposition}\r\nContent-Type: application/octet-stream`;
  const head = Buffer.from(field ? `--${boundary}\r\n${partHeaders}\r\n\r\n` : '');
  const tail = Buffer.from(field ? `\r\n--${boundary}--\r\n` : '');
  async function* body(): AsyncGenerator<Uint8Array> {
    let sent = 0;
    if (field) yield head;
    for await (const chunk of createReadStream(file.path) as AsyncIterable<Buffer>) {
      onSent((sent += chunk.length));
      yield chunk;
    }
    if (field) yield tail;
  }
  return {
    body: body(),
    headers: {
      'content-type': field ? `multipart/form-data; boundary=${boundary}` : 'application/octet-stream',
      'content-length': String(head.length + file.size + tail.length),
    },
  };
}

/** Node's fetch doesn't look at the proxy variables. Plain HTTP must not carry a token to a proxy on another machine. */
function dispatcherFor(url: string): unknown {
  const httpProxy = proxyIn('http_proxy');
  const httpsProxy = proxyIn('https_proxy') || httpProxy;
  if (!(url.startsWith('https:') ? httpsProxy : isLoopback(httpProxy))) return undefined;
  return proxyAgent(JSON.stringify({ httpProxy, httpsProxy, noProxy: variable('no_proxy') }));
}

/** As for git and curl, `host:port` is enough. */
function proxyIn(name: string): string {
  const address = variable(name);
  return address && !address.includes('://') ? `http://${address}` : address;
}

function variable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || '';
}
