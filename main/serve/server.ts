import { randomBytes, timingSafeEqual } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { type Channel, openChannel } from '../service';
import type { App } from '../service/app';
import { readAsset, securityHeaders } from './assets';

export interface Server {
  /** Holds the token: whoever has this address can use the app. */
  readonly url: string;
  close(): void;
}

const LOOPBACK = '127.0.0.1';
const MOST_CALL_BYTES = 256 << 20;

function send(response: ServerResponse, status: number, body: string, type = 'text/plain; charset=utf-8'): void {
  response.writeHead(status, { ...securityHeaders, 'Content-Type': type }).end(body);
}

/** Any port passes, since an SSH tunnel may change it. The name must be loopback, which defeats DNS rebinding. */
function isOwn({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === undefined || origin === `http://${host}`);
}

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

interface Exchange {
  readonly app: App;
  /** Each open page's channel, by the id that the page chose. */
  readonly pages: Map<string, Channel>;
  /** The path after the token. */
  readonly name: string;
  readonly query: URLSearchParams;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

/** Replies come down this stream too: a browser has few connections, and long jobs must not use them up. */
function streamMessages({ app, pages, query, response }: Exchange): void {
  response.writeHead(200, { ...securityHeaders, 'Content-Type': 'text/event-stream' }).write('retry: 1000\n\n');
  const page = query.get('page') ?? '';
  const channel = openChannel(app, (message) => response.write(`data: ${message}\n\n`));
  pages.set(page, channel);
  response.on('close', () => {
    channel.close();
    if (pages.get(page) === channel) pages.delete(page);
  });
}

async function post({ app, pages, name, query, request, response }: Exchange): Promise<void> {
  if (name === 'upload') {
    const granted = await app.files.receive(query.get('name') ?? '', request);
    return send(response, 200, JSON.stringify(granted), 'application/json');
  }
  const channel = name === 'request' && pages.get(query.get('page') ?? '');
  if (!channel) return send(response, 404, 'Not found.');
  if (!(Number(request.headers['content-length']) <= MOST_CALL_BYTES)) return send(response, 413, 'Too large.');
  const message = await text(request);
  send(response, 202, '');
  channel.receive(message);
}

async function get(exchange: Exchange): Promise<void> {
  const { app, name, response } = exchange;
  if (name === 'messages') return streamMessages(exchange);
  const download = name.startsWith('download/') && app.files.downloadPath(name.slice('download/'.length));
  if (download) {
    const file = encodeURIComponent(basename(download)).replace(
      /['()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16)}`,
    );
    response.writeHead(200, {
      ...securityHeaders,
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename*=UTF-8''${file}`,
    });
    return pipeline(createReadStream(download), response);
  }
  const asset = await readAsset(name);
  if (asset) response.writeHead(200, asset.headers).end(asset.body);
  else send(response, 404, 'Not found.');
}

/** Offers the app on loopback. The token is the first part of every path; a cookie would leak to other ports. */
export async function startServer(app: App, port = 0): Promise<Server> {
  const token = randomBytes(24).toString('base64url');
  const pages = new Map<string, Channel>();

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!isOwn(request)) return send(response, 403, 'Paneldesk answers only its own page, on this computer.');
    const url = new URL(request.url ?? '/', `http://${LOOPBACK}`);
    const [, given = '', ...rest] = url.pathname.split('/');
    if (!isToken(given, token)) return send(response, 401, 'Open the whole address that "paneldesk serve" printed.');
    if (rest.length === 0) return void response.writeHead(308, { Location: `/${token}/` }).end();
    const exchange = { app, pages, name: rest.join('/'), query: url.searchParams, request, response };
    if (request.method === 'POST') return post(exchange);
    return request.method === 'GET' ? get(exchange) : send(response, 405, 'Not allowed.');
  }

  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    route(request, response).catch((error: Error) =>
      response.headersSent ? response.destroy() : send(response, 500, error.message),
    );
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, LOOPBACK, resolve));
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    close: () => server.close().closeAllConnections(),
  };
}
