import { tableToHtml } from '../present/formats/html';
import { figureCaption, type Manuscript, type Part, partLabels, withReferences } from '../present/manuscript';
import { escapeHtml } from '../present/words';

const STYLE = `
body { max-width: 46rem; margin: 3rem auto; padding: 0 1.25rem; color: #1c2128; background: #fff;
  font: 16px/1.55 Charter, Cambria, 'Times New Roman', serif; }
h1 { font-size: 1.8rem; line-height: 1.2; margin-bottom: 0.4rem; }
h2 { font-size: 1.25rem; margin: 2rem 0 0.5rem; }
.author { color: #565f6b; margin-top: 0; }
.table, figure { margin: 1.75rem 0; font-size: 0.92rem; line-height: 1.35; break-inside: avoid; }
.table { overflow-x: auto; }
table, img { margin: 0 auto; }
img { display: block; max-width: 100%; }
figcaption { margin-top: 0.5rem; }
`;

async function partHtml(part: Part, label: string | undefined): Promise<string> {
  if (part.kind === 'table') return `<div class="table">\n${tableToHtml(part.table, label)}\n</div>`;
  if (part.kind !== 'figure')
    return part.kind === 'heading' ? `<h2>${escapeHtml(part.text)}</h2>` : `<p>${escapeHtml(part.text)}</p>`;
  const { drawFigure } = await import('./svg');
  const picture = Buffer.from(drawFigure(part.figure, part.settings).svg).toString('base64');
  return [
    `<figure><img alt="${escapeHtml(part.figure.title)}" src="data:image/svg+xml;base64,${picture}">`,
    `<figcaption>${label ? `<b>${label}.</b> ` : ''}${escapeHtml(figureCaption(part.figure))}</figcaption></figure>`,
  ].join('\n');
}

/** One file that needs nothing else: no script, no font and no request. */
export async function manuscriptToHtml(manuscript: Manuscript): Promise<string> {
  const { title, author, parts } = manuscript;
  const labels = partLabels(manuscript);
  const name = title || (parts[0]?.kind === 'table' ? parts[0].table.title : 'Report');
  return [
    '<!doctype html>',
    '<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(name)}</title>`,
    `<style>${STYLE}</style>\n</head>\n<body>`,
    ...(title ? [`<h1>${escapeHtml(title)}</h1>`] : []),
    ...(author ? [`<p class="author">${escapeHtml(author)}</p>`] : []),
    ...(await Promise.all(withReferences(manuscript).map((part, place) => partHtml(part, labels[place])))),
    '</body>\n</html>\n',
  ].join('\n');
}
