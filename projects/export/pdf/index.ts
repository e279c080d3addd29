import type { Content } from 'pdfmake/interfaces';
import {
  figureCaption,
  isLandscape,
  type Manuscript,
  pageOf,
  type Part,
  partLabels,
  withReferences,
} from '../../present/manuscript';
import type { Exported } from '../files';
import { drawFigure, scaleToFit } from '../svg';
import { labelled, pdfTable } from './table';
import { POINTS_PER_INCH, Printer } from './printer';

/** A heading this far down the page, as a share of its height, moves to the next. */
const LAST_HEADING = 0.88;
/** A longer caption may not fit on the page of its figure. */
const LONGEST_CAPTION = 400;

export function manuscriptToPdf(manuscript: Manuscript): Promise<Exported<Uint8Array>> {
  const { title, author } = manuscript;
  const { width, height, margin } = pageOf(manuscript);
  const printer = new Printer();
  const labels = partLabels(manuscript);
  const parts = withReferences(manuscript);
  const contentOf = (part: Part, place: number): Content[] => {
    if (part.kind === 'table') {
      const landscape = isLandscape(part);
      return pdfTable(
        part.table,
        labels[place],
        { landscape, width: (landscape ? height : width) - 2 * margin },
        printer,
      );
    }
    if (part.kind === 'figure') {
      const drawing = drawFigure(part.figure, part.settings);
      const picture = printer.picture(drawing, drawing.width * scaleToFit(drawing) * POINTS_PER_INCH);
      const caption = {
        text: labelled(labels[place], printer.text(figureCaption(part.figure))),
        fontSize: 9,
        marginTop: 4,
      };
      return [
        {
          unbreakable: figureCaption(part.figure).length <= LONGEST_CAPTION,
          margin: [0, 8, 0, 14],
          stack: [{ ...picture, alignment: 'center' }, caption],
        },
      ];
    }
    const text = printer.text(part.text);
    if (part.kind === 'paragraph') return [{ text, marginBottom: 7 }];
    return [{ text, fontSize: 13, bold: true, margin: [0, 12, 0, 5], headlineLevel: 1 }];
  };
  const content: Content[] = [];
  parts.forEach((part, place) => {
    const stack = contentOf(part, place);
    const turns = isLandscape(part) !== isLandscape(parts[place - 1]) && (place > 0 || title !== '');
    const pageOrientation = isLandscape(part) ? 'landscape' : 'portrait';
    // A heading is bound to the figure or short table under it.
    const bound = !turns && parts[place - 1]?.kind === 'heading' && (stack[0] as { unbreakable?: boolean }).unbreakable;
    if (bound)
      stack[0] = {
        unbreakable: true,
        stack: [content.pop()!, { ...(stack[0] as object), unbreakable: false } as Content],
      };
    content.push({ stack, ...(turns && { pageBreak: 'before', pageOrientation }) });
  });
  const front: Content[] = [
    ...(title ? [{ text: printer.text(title), fontSize: 19, bold: true, marginBottom: author ? 3 : 12 }] : []),
    ...(author ? [{ text: printer.text(author), color: '#555555', marginBottom: 12 }] : []),
  ];
  return printer.print({
    info: { title, author: author ?? '' },
    pageSize: { width, height },
    pageOrientation: !title && isLandscape(parts[0]) ? 'landscape' : 'portrait',
    pageMargins: margin,
    defaultStyle: { fontSize: 10, lineHeight: 1.25 },
    content: [...front, ...content],
    footer: (page, pages) => (pages > 1 ? { text: String(page), alignment: 'center', fontSize: 9, marginTop: 20 } : ''),
    pageBreakBefore: ({ headlineLevel, startPosition }) =>
      !!headlineLevel && startPosition.verticalRatio > LAST_HEADING,
  });
}
