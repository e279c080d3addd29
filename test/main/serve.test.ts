import { request } from 'node:http';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../main/serve/server';
import { App } from '../../main/service/app';
import { temporaryFolder } from '../support/temporary';

async function serve() {
  const home = temporaryFolder();
  const app = new App({
    settingsFolder: home,
    projectsFolder: join(home, 'projects'),
    startEngine: () => expect.fail(),
  });
  const server = await startServer(app);
  onTestFinished(() => {
    server.close();
    app.dispose();
  });
  const { hostname, port, pathname: root } = new URL(server.url);
  const status = (method: string, path: string, headers = {}) =>
    new Promise((resolve, reject) => {
      request({ hostname, port, method, path, headers }, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end();
    });
  return { app, url: server.url, hostname, port, root, status };
}

it('listens on loopback, with a new long token each time', async () => {
  const [first, second] = [await serve(), await serve()];
  expect(first.hostname).toBe('127.0.0.1');
  expect(first.root).toMatch(/^\/[\w-]{32}\/$/);
  expect(first.root).not.toBe(second.root);
});

it('refuses a missing or wrong token', async () => {
  const { root, status } = await serve();
  expect(await status('POST', `${root}upload`)).toBe(200);
  for (const prefix of ['/', `/${'a'.repeat(32)}/`, `${root.slice(0, -2)}/`]) {
    for (const name of ['', 'messages', 'index.html']) expect(await status('GET', prefix + name)).toBe(401);
    for (const name of ['upload', 'request']) expect(await status('POST', prefix + name)).toBe(401);
  }
});

it('refuses a foreign Host or Origin, even with the token', async () => {
  const { root, port, status } = await serve();
  const upload = (headers: object) => status('POST', `${root}upload`, headers);
  expect(await upload({ Origin: `http://127.0.0.1:${port}` })).toBe(200);
  expect(await upload({ Host: 'localhost:9000', Origin: 'http://localhost:9000' })).toBe(200);
  for (const Host of [`other.test:${port}`, `127.0.0.1.other.test:${port}`]) expect(await upload({ Host })).toBe(403);
  for (const Origin of ['http://other.test', 'null', 'http://127.0.0.1:1']) expect(await upload({ Origin })).toBe(403);
});

it('serves only the renderer and what was saved for download', async () => {
  const { app, url, root, status } = await serve();
  for (const path of ['assets/..%2f..%2fmain/cli.js', '..%2f..%2fpackage.json', 'download/unknown']) {
    expect(await status('GET', root + path)).toBe(404);
  }
  const saved = await app.files.save('données (1).tex', 'content');
  const response = await fetch(`${url}download/${saved!.download}`);
  expect(await response.text()).toBe('content');
  expect(response.headers.get('content-disposition')).toBe("attachment; filename*=UTF-8''donn%C3%A9es%20%281%29.tex");
  expect(response.headers.get('content-security-policy')).toContain("default-src 'none'");
});
