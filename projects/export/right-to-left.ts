const LETTERS = '\\p{sc=Arabic}\\p{sc=Hebrew}\\p{sc=Syriac}\\p{sc=Thaana}';
const STRETCH = new RegExp(`[${LETTERS}](?:[${LETTERS}\\P{L}]*[${LETTERS}])?\\p{M}*`, 'gu');
const WORD = new RegExp(`([${LETTERS}][${LETTERS}\\p{M}]*)`, 'u');
const MIRRORED: Readonly<Record<string, string>> = { '(': ')', ')': '(', '[': ']', ']': '[' };

/** A right-to-left stretch longer than this may wrap, and its lines would then run upwards. */
const LONGEST_STRETCH = 60;

export const mayWrapBackwards = (text: string): boolean =>
  (text.match(STRETCH) ?? []).some((stretch) => stretch.length > LONGEST_STRETCH);

/**
 * A line in pieces from left to right, each right-to-left word a piece of its own. The shaper joins and turns
 * the letters of such a word, but knows nothing of the order of words.
 */
export function visualPieces(text: string): string[] {
  const visual = text.replace(STRETCH, (stretch) =>
    stretch
      .match(/[\p{L}\p{M}]+|\p{N}+(?:[.,]\p{N}+)*|./gu)!
      .reduceRight((line, token) => line + (MIRRORED[token] ?? token), ''),
  );
  return visual.split(WORD).filter(Boolean);
}
