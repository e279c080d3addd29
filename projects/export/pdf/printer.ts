import pdfmake from 'pdfmake';
import type { ContentSvg, ContentText, TDocumentDefinitions } from 'pdfmake/interfaces';
import type { Exported } from '../files';
import { type Face, mainFace, Typesetter } from '../fonts';
import { mayWrapBackwards } from '../right-to-left';
import { type Drawing, withFonts } from '../svg';

export const POINTS_PER_INCH = 72;

/** Collects the fonts and warnings of one PDF. */
export class Printer {
  readonly typesetter = new Typesetter();
  private longStretch = false;

  text(text: string): ContentText[] {
    this.longStretch ||= mayWrapBackwards(text);
    return this.typesetter.runs(text).map((run) => ({ text: run.text, font: run.face.family }));
  }

  picture({ svg, width }: Drawing, points = width * POINTS_PER_INCH): ContentSvg {
    return { svg: withFonts(svg, this.typesetter), width: points, font: mainFace().family };
  }

  async print(definition: TDocumentDefinitions): Promise<Exported<Uint8Array>> {
    const faces = [...this.typesetter.faces];
    const files = new Set(faces.flatMap(({ regular, bold, italic }) => [regular, bold, italic]));
    const styles = ({ regular, bold, italic, member }: Face): object => {
      const source = (path: string): string | string[] => (member ? [path, member] : path);
      return { normal: source(regular), bold: source(bold), italics: source(italic), bolditalics: source(bold) };
    };
    pdfmake.setFonts(Object.fromEntries(faces.map((face) => [face.family, styles(face)])));
    pdfmake.setUrlAccessPolicy(() => false);
    pdfmake.setLocalAccessPolicy((path) => files.has(path));
    const defaultStyle = { font: mainFace().family, ...definition.defaultStyle };
    const info = { creator: 'Paneldesk', ...definition.info };
    const content = await pdfmake.createPdf({ ...definition, defaultStyle, info }).getBuffer();
    const wrapping =
      'In a PDF, right-to-left text that wraps has its lines in the wrong order. Use Word or HTML for it.';
    return { content, warnings: [...this.typesetter.warnings, ...(this.longStretch ? [wrapping] : [])] };
  }
}

/** A vector PDF of one page, the size of the figure. Its date is fixed, so that an unchanged figure is an unchanged file. */
export function drawingToPdf(drawing: Drawing): Promise<Exported<Uint8Array>> {
  const printer = new Printer();
  return printer.print({
    pageSize: { width: drawing.width * POINTS_PER_INCH, height: drawing.height * POINTS_PER_INCH },
    pageMargins: 0,
    info: { creationDate: new Date(0) },
    content: { ...printer.picture(drawing), absolutePosition: { x: 0, y: 0 } },
  });
}
