import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { create, type Font } from 'fontkit';
import { listed } from '../../engine/contract/wording';
import { codePoint, oneLine } from '../present/words';
import { visualPieces } from './right-to-left';

/** A file of an installed package. These are dependencies, not bundled, so that they ship as files. */
export const packageFile = (path: string): string => createRequire(import.meta.url).resolve(path);

export interface Face {
  readonly family: string;
  readonly regular: string;
  readonly bold: string;
  readonly italic: string;
  readonly font: Font;
  /** Picks the font out of a collection file. */
  readonly member?: string;
}

function openFace(regular: string, bold = regular, italic = regular): Face {
  const opened = create(readFileSync(regular));
  const font = 'fonts' in opened ? opened.fonts[0] : opened;
  return {
    family: font.familyName ?? regular,
    regular,
    bold,
    italic,
    font,
    ...(font !== opened && { member: font.postscriptName ?? undefined }),
  };
}

const arimo = (weight: string): string => packageFile(`@expo-google-fonts/arimo/${weight}/Arimo_${weight}.ttf`);
const dejaVu = (style: string): string => packageFile(`dejavu-fonts-ttf/ttf/DejaVuSans${style}.ttf`);

const FONT_FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  join(homedir(), '.local/share/fonts'),
  '/System/Library/Fonts',
  '/Library/Fonts',
  join(homedir(), 'Library/Fonts'),
  ...(process.env.WINDIR ? [join(process.env.WINDIR, 'Fonts')] : []),
];

/** The usual system fonts for Chinese, Japanese, Korean, Indic and South-East Asian scripts. */
const BROAD_FONTS =
  /(NotoSans\w*-Regular|DroidSansFallback\w*|wqy-\w+|Arial Unicode|Hiragino Sans GB|AppleSDGothicNeo|Thonburi|Kohinoor|msyh|msgothic|malgun|Nirmala|LeelawUI|ebrima)\.(ttf|otf|ttc)$/i;

function fontFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? fontFilesIn(path) : BROAD_FONTS.test(entry.name) ? [path] : [];
    });
  } catch {
    return [];
  }
}

/** Arimo has Arial's widths, so an SVG looks the same where only Arial or Helvetica is installed. */
function* allFaces(): Generator<Face> {
  yield openFace(arimo('400Regular'), arimo('700Bold'), arimo('400Regular_Italic'));
  yield openFace(dejaVu(''), dejaVu('-Bold'));
  for (const path of FONT_FOLDERS.flatMap(fontFilesIn).sort()) {
    try {
      yield openFace(path);
    } catch {
      // An unreadable system font only means that fewer scripts are covered, which `Typesetter` reports.
    }
  }
}

const unopened = allFaces();
const opened: Face[] = [];

function faceWith(characters: string): Face | undefined {
  const covers = ({ font }: Face): boolean =>
    [...characters].every((one) => font.hasGlyphForCodePoint(one.codePointAt(0)!));
  for (let place = 0; ; place++) {
    if (place === opened.length) {
      const next = unopened.next();
      if (next.done) return undefined;
      opened.push(next.value);
    }
    if (covers(opened[place])) return opened[place];
  }
}

export const mainFace = (): Face => faceWith('a')!;

export interface Run {
  readonly text: string;
  readonly face: Face;
}

/** In font sizes. */
export function runWidth({ text, face }: Run, bold = false): number {
  const { font } = bold ? openFace(face.bold) : face;
  const advance = /^[ -~]*$/.test(text)
    ? font.glyphsForString(text).reduce((total, glyph) => total + glyph.advanceWidth, 0)
    : font.layout(text).advanceWidth;
  return advance / font.unitsPerEm;
}

/** Finds a font for every character of one document, and remembers those that have none. */
export class Typesetter {
  readonly faces = new Set([mainFace()]);
  private readonly missing = new Set<string>();

  /** A line from left to right, in stretches of one font. */
  runs(text: string): Run[] {
    if (/^[ -~]*$/.test(text)) return [{ text, face: mainFace() }];
    return visualPieces(oneLine(text)).flatMap((piece) => this.byFont(piece));
  }

  /** A character that no font has is written as its code point, so that it is not lost. */
  private byFont(text: string): Run[] {
    const runs: Run[] = [];
    for (const character of text.normalize('NFC').match(/\P{M}\p{M}*|\p{M}+/gu) ?? []) {
      const found = faceWith(character);
      if (!found) this.missing.add(character);
      const face = found ?? mainFace();
      const shown = found ? character : [...character].map((one) => `[U+${codePoint(one)}]`).join('');
      this.faces.add(face);
      runs.push({ face, text: (runs.at(-1)?.face === face ? runs.pop()!.text : '') + shown });
    }
    return runs;
  }

  /** In font sizes. */
  width(text: string): number {
    return this.runs(text).reduce((total, run) => total + runWidth(run), 0);
  }

  get warnings(): string[] {
    if (this.missing.size === 0) return [];
    return [
      `No font on this computer has ${listed([...this.missing], 12, 'or')}, so each is shown as its code, such as ` +
        `[U+${codePoint([...this.missing][0])}]. Install a Noto Sans font for that script and export again.`,
    ];
  }
}
