import { readFile } from 'node:fs/promises';
import { InvalidArgumentError } from 'commander';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';

const UNREADABLE: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder, not a file',
  EACCES: 'may not be read',
};

/** Windows programs write a byte order mark, and PowerShell writes UTF-16. */
function decode(bytes: Uint8Array): string {
  const encoding =
    bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/** `what` names the file in a refusal: "specification file". */
export async function readJson(path: string, what: string): Promise<unknown> {
  const refusal = (fault: string): InputError => new InputError(`The ${what} ${quoted(path)} ${fault}.`);
  const bytes = await readFile(path).catch(({ code = '', message }: NodeJS.ErrnoException) => {
    throw refusal(UNREADABLE[code] ?? `could not be read: ${message}`);
  });
  let text: string;
  try {
    text = decode(bytes);
  } catch {
    throw refusal('is not UTF-8 text. Save it as UTF-8');
  }
  if (text.trim() === '') throw refusal('is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    const [fault, position] = (error as Error).message.replace(/\p{Cc}+/gu, ' ').split(/(?: in JSON)? at position /);
    const line = position && ` on line ${text.slice(0, parseInt(position)).split('\n').length}`;
    throw refusal(`is not valid JSON${line ?? ''}: ${fault.replace(' is not valid JSON', '')}`);
  }
}

/** Reads a flag's number. */
export const numberFlag =
  ({ min, max }: { min: number; max: number }, whole = false) =>
  (text: string): number => {
    const value = Number(text);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };

export const threadsFlag = [
  '--threads <count>',
  'threads to use (default: all cores)',
  numberFlag({ min: 1, max: 1024 }, true),
] as const;
