import { isUtf8 } from 'node:buffer';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';

export interface Decoding {
  readonly encoding: string;
  decode(bytes: Buffer): string;
  readonly warning?: string;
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

const OTHER_SCRIPTS: readonly (readonly [string, RegExp])[] = [
  ['windows-1251', /[А-яЁёІіЇїЄє]/g],
  ['euc-kr', /[가-힣]/g],
  ['shift_jis', /[ぁ-ヿ一-鿿]/g],
  ['gbk', /[一-鿿]/g],
  ['big5', /[一-鿿]/g],
];

/** Statistical detection needs more text than a column of names has, so it only breaks ties. */
async function guessOtherScript(sample: Buffer): Promise<string> {
  const { analyse } = await import('chardet');
  const ranked = analyse(sample);
  const confidence = (encoding: string): number =>
    ranked.find(({ name }) => name.toLowerCase() === encoding.replace('gbk', 'gb18030'))?.confidence ?? 0;
  const fitting = OTHER_SCRIPTS.filter(([encoding, letters]) => {
    const text = decodingFor(encoding).decode(sample);
    const foreign = text.replace(/[ -~\s]/g, '').length;
    // Cyrillic words have no capital after a small letter; two-byte text read as Cyrillic has many.
    return !/\ufffd|[а-я][А-Я]/.test(text) && (text.match(letters)?.length ?? 0) >= 0.9 * foreign;
  }).map(([encoding]) => encoding);
  const sure = ranked.find(
    ({ name, confidence }) =>
      confidence >= 50 &&
      /^(windows-125|ISO-8859-[5-9]|KOI8-R|EUC-|Shift|Big5|GB)/.test(name) &&
      !/[^\p{L}\p{M} -~\s]/u.test(decodingFor(name).decode(sample)),
  );
  const best = fitting.find((encoding) => confidence(encoding) >= 50) ?? sure?.name ?? fitting[0];
  return best ?? 'windows-1252';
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
  const inRuns = (latin.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][@-~\x80-\xfc]){2,}/g) ?? []).join('').length;
  if (inRuns < 0.5 * latin.replace(/[^\x80-\xff]/g, '').length) return decodingFor('windows-1252');
  const decoding = decodingFor(await guessOtherScript(sample));
  const warning =
    `The file does not state its encoding, and was read as ${decoding.encoding}. ` +
    `If ${quoted(decoding.decode(invalid[0]).slice(0, 40))} looks wrong, choose another encoding (--encoding).`;
  return { ...decoding, warning };
}
