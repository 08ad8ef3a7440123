import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Of a longer body, only the start is kept. */
const BYTES_KEPT = 4_000_000;

/** A string is sent as it is, and any other body as JSON. Without a status, the connection is cut. */
export function answer(status, body, headers = {}) {
  return { isAnswer: true, status, body, headers };
}

/** A server on 127.0.0.1 that lasts as long as the test. `handle` gets each request once all of it is there. */
export async function serve(handle) {
  const server = createServer(async (incoming, outgoing) => {
    const request = await read(incoming).catch(() => undefined);
    const { status, body, headers } = request ? await handle(request) : {};
    if (!status) return outgoing.destroy();
    const isText = typeof body === 'string';
    outgoing.writeHead(status, { 'content-type': isText ? 'text/html' : 'application/json', ...headers });
    outgoing.end(isText ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { server, origin: `http://127.0.0.1:${server.address().port}` };
}

async function read(incoming) {
  const { method, headers } = incoming;
  const chunks = [];
  let size = 0;
  for await (const chunk of incoming) if ((size += chunk.length) <= BYTES_KEPT) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  return {
    line: `${method} ${incoming.url}`,
    method,
    url: new URL(incoming.url, `http://${headers.host}`),
    headers,
    bytes,
    size,
    json: headers['content-type'] === 'application/json' ? JSON.parse(bytes) : undefined,
  };
}

/** The size of an uploaded file, and its digest if it was kept. */
export function fileOf({ bytes, size = bytes.length }) {
  return { size, sha256: size === bytes.length ? sha256(bytes) : undefined };
}

export function sha256(content) {
  return createHash('sha256').update(content).digest('hex');
}

/** A proxy that notes each CONNECT and refuses it. `env` overrides the machine's own proxy variables. */
export async function serveProxy() {
  const { server, origin } = await serve(() => answer(405));
  const tunnels = [];
  server.on('connect', ({ url, headers }, socket) => {
    tunnels.push({ url, headers });
    socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n');
  });
  const unset = ['https_proxy', 'http_proxy', 'HTTP_PROXY', 'no_proxy', 'NO_PROXY'];
  const env = { ...Object.fromEntries(unset.map((name) => [name, undefined])), HTTPS_PROXY: origin };
  return { origin, tunnels, env };
}
