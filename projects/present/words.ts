export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text: string): string => capitalised(text) + (/[.!?]$/.test(text) ? '' : '.');

/** "preRmse" -> "Pre rmse": the last resort for a name that has no label. */
export const spelledOut = (name: string): string =>
  capitalised(name.replace(/([a-z])([A-Z\d])/g, '$1 $2').toLowerCase());

/** A file name or LaTeX label: lower-case ASCII letters, digits and hyphens. */
export const slug = (text: string, fallback = 'untitled'): string =>
  text
    .replace(/([a-z])([A-Z])/g, '$1-$2')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 100)
    .replace(/^-|-$/g, '') || fallback;

/** Drops the control characters that XML, LaTeX and terminals cannot show; line breaks become spaces. */
export const oneLine = (text: string): string =>
  text.replace(/\r\n|[\t\n\r\u2028\u2029]/g, ' ').replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '');

const entities: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": '#39' };

export const escapeHtml = (text: string): string =>
  oneLine(text).replace(/[&<>"']/g, (character) => `&${entities[character]};`);

/** "4E2D" for 中. */
export const codePoint = (character: string): string =>
  character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');

/** Lowers the first letter, unless the first word is an abbreviation or a pair of names: "CR2", "Newey-West". */
export const uncapitalised = (text: string): string =>
  /^[A-Z][a-z]+(-[a-z]+)*([ ,:]|$)/.test(text) ? text.charAt(0).toLowerCase() + text.slice(1) : text;
