// Which code page a text in another script is in. Statistical detection needs more text than a column of names has.

/** Whether a character, by its two bytes and as decoded, is among those that everyday text is written in. */
type IsCommon = (lead: number, trail: number, letter: string) => boolean;

/** Chinese read as Korean gives random syllables, of which most have a tense, compound or rare part. */
function isOrdinarySyllable(letter: string): boolean {
  const [initial, vowel, final = 'ᆫ'] = letter.normalize('NFD');
  return !'ᄁᄄᄈᄊᄍ'.includes(initial) && !'ᅤᅫᅰ'.includes(vowel) && 'ᆨᆫᆯᆷᆸᆼ'.includes(final);
}

/** In order of preference. The ranges are the first, common level of each standard. */
const SCRIPTS: readonly { encoding: string; letters: RegExp; isCommon?: IsCommon }[] = [
  { encoding: 'windows-1251', letters: /[А-яЁёІіЇїЄє]/g },
  {
    encoding: 'euc-kr',
    letters: /[가-힣]/g,
    isCommon: (lead, trail, letter) => lead >= 0xb0 && trail > 0xa0 && isOrdinarySyllable(letter),
  },
  { encoding: 'shift_jis', letters: /[ぁ-ヿ一-鿿]/g, isCommon: (lead) => lead <= 0x98 },
  { encoding: 'gbk', letters: /[一-鿿]/g, isCommon: (lead, trail) => lead >= 0xb0 && lead <= 0xd7 && trail > 0xa0 },
  { encoding: 'big5', letters: /[一-鿿]/g, isCommon: (lead) => lead >= 0xa4 && lead <= 0xc6 },
];

/** With this many different characters, text is not common in two code pages by chance. */
const ENOUGH_CHARACTERS = 12;

function distinctPairs(sample: Buffer): Buffer[] {
  const pairs = new Set(sample.toString('latin1').match(/[\x81-\xfe][^]/g));
  return [...pairs].map((pair) => Buffer.from(pair, 'latin1'));
}

/** The likeliest code page first; more than one when the text is too short to choose between them. */
export async function guessCodePages(
  sample: Buffer,
  decode: (encoding: string, bytes: Buffer) => string,
): Promise<string[]> {
  const { analyse } = await import('chardet');
  const ranked = analyse(sample).filter(({ confidence }) => confidence >= 50);
  const pairs = distinctPairs(sample);
  const fitting = SCRIPTS.flatMap(({ encoding, letters, isCommon = () => true }) => {
    const text = decode(encoding, sample);
    const foreign = text.replace(/[ -~\s]/g, '').length;
    // Cyrillic words have no capital after a small letter; two-byte text read as Cyrillic has many.
    if (/\ufffd|[а-я][А-Я]/.test(text) || (text.match(letters)?.length ?? 0) < 0.9 * foreign) return [];
    const common = pairs.filter((pair) => isCommon(pair[0], pair[1], decode(encoding, pair)));
    return { encoding, share: common.length / pairs.length };
  });
  const plausible = fitting.filter(({ share }) => share >= 0.8).map(({ encoding }) => encoding);
  const detected = ranked.map(({ name }) => name.toLowerCase().replace('gb18030', 'gbk'));
  const isEnough = pairs.length >= ENOUGH_CHARACTERS;
  const agreed = plausible.find((encoding) => detected.includes(encoding));
  if (agreed && isEnough) return [agreed];
  const sure = ranked.find(
    ({ name }) =>
      /^(windows-125|ISO-8859-[5-9]|KOI8-R|EUC-|Shift|Big5|GB)/.test(name) &&
      !/[^\p{L}\p{M} -~\s]/u.test(decode(name, sample)),
  );
  if (sure && isEnough) return [sure.name];
  if (plausible.length) return isEnough ? plausible.slice(0, 1) : plausible;
  const others = fitting.sort((a, b) => b.share - a.share).map(({ encoding }) => encoding);
  return others.length ? others : [sure?.name ?? 'windows-1252'];
}
