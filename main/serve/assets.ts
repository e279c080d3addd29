import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

const mediaTypes: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** Inline styles are allowed for the charts' tooltips; scripts, frames and every other origin are not. */
export const securityHeaders = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
    "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
} as const;

/** A file of the built renderer, for both hosts. Undefined for any other name. */
export async function readAsset(name: string): Promise<{ body: Buffer; headers: Record<string, string> } | undefined> {
  const file = name || 'index.html';
  const type = mediaTypes[extname(file)];
  if (!type || !/^(assets\/)?\w[\w.-]*$/.test(file)) return undefined;
  const body = await readFile(join(__dirname, '../renderer', file)).catch(() => undefined);
  return body && { body, headers: { ...securityHeaders, 'Content-Type': type } };
}
