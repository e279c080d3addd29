import { isUtf8 } from 'node:buffer';
import { InputError } from '../../engine/contract/errors';
import { listed, quoted } from '../../engine/contract/wording';
import { guessCodePages } from './code-pages';
import type { Question } from './report';

export interface Decoding {
  readonly encoding: string;
  decode(bytes: Buffer): string;
  readonly warning?: string;
  readonly questions?: readonly Question[];
}

// Some releases of Node decode Windows-1252 as Latin-1, which loses these characters.
const CP1252_80_TO_9F = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const decodeCp1252 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (letter) => CP1252_80_TO_9F[letter.charCodeAt(0) - 0x80]);

/** A text that is not UTF-8 after all was most likely pasted in from Windows. */
function decodeUtf8(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!text.includes('\ufffd') || isUtf8(bytes)) return text;
  const sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  return bytes.toString('latin1').replace(sequence, (found) => {
    const part = Buffer.from(found, 'latin1');
    return part.length > 1 ? part.toString('utf8') : decodeCp1252(part);
  });
}

const ALIASES: Readonly<Record<string, string>> = {
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  cp874: 'windows-874',
  cp65001: 'utf-8',
  'latin-1': 'latin1',
  utf16: 'utf-16le',
};

export function decodingFor(label: string): Decoding {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(ALIASES[label.toLowerCase()] ?? label);
  } catch {
    throw new InputError(`${quoted(label)} is not a known encoding. Try utf-8, windows-1252 or utf-16le.`);
  }
  const { encoding } = decoder;
  if (encoding === 'utf-8') return { encoding, decode: decodeUtf8 };
  return { encoding, decode: encoding === 'windows-1252' ? decodeCp1252 : (bytes) => decoder.decode(bytes) };
}

/** UTF-16 shows in its byte-order mark, or in the zero beside every Latin letter. */
export function wideEncoding(head: Buffer): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const length = Math.min(head.length, 2000);
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (Math.max(...zeros) < 0.35 * length || Math.min(...zeros) > 0.02 * length || length < 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The encoding of some texts: the one `given`, UTF-8 when they are valid as that, or else a code page. */
export async function detectDecoding(texts: Iterable<Buffer>, given?: string): Promise<Decoding> {
  if (given) return decodingFor(given);
  const invalid: Buffer[] = [];
  let valid = 0;
  for (const text of texts) {
    if (!text.some((byte) => byte > 127)) continue;
    if (isUtf8(text)) valid++;
    else if (invalid.push(text) === 2000) break;
  }
  if (invalid.length <= valid) return decodingFor('utf-8');
  const sample = Buffer.concat(invalid.flatMap((text) => [text.subarray(0, 500), Buffer.from(' ')]));
  // In Western text an accented letter stands among plain ones; other scripts come in runs.
  const latin = sample.toString('latin1');
  const inRuns = (
    latin.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][@-~\x80-\xfc]){2,}|(?:[\xa4-\xc6][@-~\xa1-\xfe]){2,}/g) ?? []
  ).join('').length;
  const isWestern = inRuns < 0.5 * latin.replace(/[^\x80-\xff]/g, '').length;
  const decode = (encoding: string, bytes: Buffer): string => decodingFor(encoding).decode(bytes);
  const encodings = isWestern ? ['windows-1252'] : await guessCodePages(sample, decode);
  const shown = (encoding: string): string =>
    invalid
      .slice(0, 3)
      .map((text) => decode(encoding, text).slice(0, 24))
      .join(', ');
  const readings = encodings.map((encoding) => ({ encoding, text: shown(encoding) }));
  const [likeliest, ...others] = readings;
  const advice = others.length
    ? `It could also be ${listed(
        others.map(({ encoding, text }) => `${encoding} (${text})`),
        Infinity,
        'or',
      )}; choose one`
    : 'If that looks wrong, choose another encoding';
  return {
    ...decodingFor(likeliest.encoding),
    warning: `The file does not state its encoding. Read as ${likeliest.encoding}, it has ${quoted(likeliest.text)}. ${advice} (--encoding).`,
    questions: others.length ? [{ option: 'encoding', readings }] : [],
  };
}
