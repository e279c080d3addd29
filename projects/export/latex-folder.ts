import { citedAuthors, inText, reference, toBibtex } from '../present/citations';
import { latexBody, latexDocument, latexFragment, latexWarnings, needsClearPage } from '../present/formats/latex';
import { escapeLatex } from '../present/formats/latex-text';
import { figureCaption, type Manuscript } from '../present/manuscript';
import { slug } from '../present/words';
import { type Content, type Exported, type Folder, nameGiver } from './files';
import { drawingToPdf } from './pdf/printer';
import { drawFigure, scaleToFit } from './svg';

/** A paragraph in which each work named in the text is a `\citet`. */
function paragraph(text: string, { citations }: Manuscript): string {
  return citations.reduce(
    (latex, citation) => latex.replaceAll(escapeLatex(inText(citation)), () => `\\citet{${citation.key}}`),
    escapeLatex(text),
  );
}

/** What BibTeX would write, so that the references appear even when it is not run. */
const bibliography = ({ citations }: Manuscript): string =>
  [
    `\\begin{thebibliography}{${citations.length}}`,
    ...citations.map(
      (one) => `\\bibitem[{${escapeLatex(citedAuthors(one))}(${one.year})}]{${one.key}} ${escapeLatex(reference(one))}`,
    ),
    '\\end{thebibliography}\n',
  ].join('\n');

/** report.tex, with each table and figure in a file of its own. */
export async function manuscriptToLatex(manuscript: Manuscript): Promise<Exported<Folder>> {
  const { title, author = '', paper = 'a4', parts, citations } = manuscript;
  const files = new Map<string, Content>();
  const warnings = new Set<string>();
  const unique = nameGiver();
  const body = title ? [`\\title{${escapeLatex(title)}}\n\\author{${escapeLatex(author)}}\n\\date{}\n\\maketitle`] : [];
  const tables: string[] = [];
  let floats = 0;
  for (const part of parts) {
    if (part.kind === 'table') {
      const id = unique(slug(part.table.id));
      tables.push(latexBody({ ...part.table, id }, part.options));
      files.set(`tables/${id}.tex`, latexFragment(tables.at(-1)!));
      if (needsClearPage(floats++, tables.at(-1)!)) body.push('\\clearpage');
      body.push(`\\input{tables/${id}}`);
    } else if (part.kind === 'figure') {
      const id = unique(slug(part.figure.id));
      const drawing = drawFigure(part.figure, part.settings);
      const pdf = await drawingToPdf(drawing);
      files.set(`figures/${id}.pdf`, pdf.content);
      for (const warning of pdf.warnings) warnings.add(warning);
      const picture = `\\includegraphics[width=${((scaleToFit(drawing) * drawing.width) / 6.5).toFixed(3)}\\linewidth]{figures/${id}}`;
      const caption = `\\caption{${escapeLatex(figureCaption(part.figure))}}\\label{fig:${id}}`;
      if (needsClearPage(floats++, '')) body.push('\\clearpage');
      body.push(`\\begin{figure}[htbp]\n  \\centering\n  ${picture}\n  ${caption}\n\\end{figure}`);
    } else {
      body.push(part.kind === 'heading' ? `\\section{${escapeLatex(part.text)}}` : paragraph(part.text, manuscript));
    }
  }
  if (citations.length) {
    body.push('\\clearpage\n\\nocite{*}\n\\bibliographystyle{plainnat}\n\\bibliography{references}');
    files.set('references.bib', toBibtex(citations)).set('report.bbl', bibliography(manuscript));
  }
  const [source, inputs] = [body.join('\n\n'), [...tables, bibliography(manuscript)].join('\n')];
  files.set('report.tex', latexDocument(source, { inputs, paper }));
  return { content: files, warnings: [...warnings, ...latexWarnings(source + inputs)] };
}
