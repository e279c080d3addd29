import type { Citation } from '../../engine/contract/method';
import { listed } from '../../engine/contract/wording';
import { escapeLatex } from './formats/latex-text';
import { sentence } from './words';

export function citedAuthors({ authors }: Citation): string {
  const families = authors.map((author) => author.split(',')[0]);
  return families.length > 3 ? `${families[0]} et al.` : listed(families);
}

/** "Callaway and Sant'Anna (2021)". */
export const inText = (citation: Citation): string => `${citedAuthors(citation)} (${citation.year})`;

export function reference({ authors, year, title, journal }: Citation): string {
  const names = authors.map((author, place) => (place ? author.split(', ').reverse().join(' ') : author));
  return [`${listed(names, Infinity)} (${year}).`, sentence(title), journal && sentence(journal)]
    .filter(Boolean)
    .join(' ');
}

/** Each work once, in the order of a reference list. */
export const distinctCitations = (citations: readonly Citation[]): Citation[] =>
  [...new Map(citations.map((citation) => [reference(citation).toLowerCase(), citation])).values()]
    .filter(({ key }, place, all) => all.findIndex((other) => other.key === key) === place)
    .sort((a, b) => reference(a).localeCompare(reference(b), 'en'));

export function toBibtex(citations: readonly Citation[]): string {
  const entries = distinctCitations(citations).map(({ key, authors, title, journal, year }) => {
    const fields = [
      `author = {${authors.map(escapeLatex).join(' and ')}}`,
      `title = {{${escapeLatex(title)}}}`,
      ...(journal ? [`journal = {${escapeLatex(journal)}}`] : []),
      `year = {${year}}`,
    ];
    return `@${journal ? 'article' : 'misc'}{${key},\n${fields.map((field) => `  ${field},\n`).join('')}}\n`;
  });
  return entries.join('\n');
}
