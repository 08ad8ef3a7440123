import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Asset, Request } from '../forges/api.js';
import { isLoopback } from '../forges/connection.js';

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

let proxyAgent: unknown;

/** One request and its whole answer. It follows no redirect, and rejects when the connection fails or stalls. */
export async function exchange({
  method,
  url,
  headers,
  json,
  file,
  field,
  patience,
  signal,
  onProgress,
}: Exchange): Promise<Answer> {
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
      dispatcher: (await dispatcherFor(url)) as RequestInit['dispatcher'],
      signal: AbortSignal.any([signal, stalled.signal]),
    });
    timer.refresh();
    return { status: response.status, headers: response.headers, text: await response.text() };
  } finally {
    clearTimeout(timer);
  }
}

function uploadOf(
  file: Asset,
  field: string | undefined,
  onSent: (bytes: number) => void,
): { headers: Record<string, string>; body: AsyncIterable<Uint8Array> } {
  const boundary = `tagwright-${randomUUID()}`;
  const disposition = `Content-Disposition: form-data; name="${field}"; filename="${file.name.replace(/["\\\r\n]/g, '_')}"`;
  const [head, tail] = (
    field
      ? [
          `--${boundary}\r\n${disposition}\r\nContent-Type: application/octet-stream\r\n\r\n`,
          `\r\n--${boundary}--\r\n`,
        ]
      : ['', '']
  ).map((text) => Buffer.from(text)) as [Buffer, Buffer];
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
async function dispatcherFor(url: string): Promise<unknown> {
  const { http_proxy: lower, HTTP_PROXY, https_proxy: secure, HTTPS_PROXY } = process.env;
  const isProxied = url.startsWith('https:')
    ? Boolean(secure || HTTPS_PROXY || lower || HTTP_PROXY)
    : isLoopback(lower || HTTP_PROXY);
  return isProxied ? (proxyAgent ??= new (await import('undici')).EnvHttpProxyAgent()) : undefined;
}
