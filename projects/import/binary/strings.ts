import { type TextColumn, textColumn } from '../../../engine/panel/table';
import type { SourceColumn } from '../report';
import { ByteDictionary } from '../text/dictionary';

/** A column of strings whose encoding is not yet known. */
export interface RawStrings {
  readonly codes: Int32Array;
  readonly words: ByteDictionary;
}

/** Strings of fixed width that end at a zero byte or in padding. */
export function fixedStrings(bytes: Buffer, start: number, stride: number, width: number, rows: number): RawStrings {
  const words = new ByteDictionary();
  const codes = new Int32Array(rows);
  for (let row = 0, first = start; row < rows; row++, first += stride) {
    let end = first;
    while (end < first + width && bytes[end] !== 0) end++;
    while (end > first && bytes[end - 1] === 32) end--;
    codes[row] = words.codeOf(bytes, first, end);
  }
  return { codes, words };
}

export function* entriesOf({ words }: RawStrings): Iterable<Buffer> {
  for (let code = 0; code < words.size; code++) yield words.entry(code);
}

/** A text column in which a blank, or any of `declared`, is missing. The file's own value stays to be inspected. */
export function stringColumn(
  heading: Pick<TextColumn, 'name' | 'label' | 'valueLabels'>,
  codes: Int32Array,
  texts: readonly string[],
  declared: readonly string[] = [],
): SourceColumn {
  const codeOf = new Map<string, number>();
  const recoded = texts.map((text) => {
    if (!text.trim() || declared.includes(text)) return -1;
    if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text)!;
  });
  return {
    column: {
      kind: 'text',
      ...heading,
      codes: codes.map((code) => (code < 0 ? -1 : recoded[code])),
      levels: [...codeOf.keys()],
    },
    stored: (row) => texts[codes[row]],
  };
}

/** The same from a list; null is missing. */
export function listedStrings(
  heading: Pick<TextColumn, 'name' | 'label' | 'valueLabels'>,
  values: readonly (string | null)[],
): SourceColumn {
  const { codes, levels } = textColumn('', values);
  return stringColumn(heading, codes, levels);
}
