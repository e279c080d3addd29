import type { Figure } from '../../engine/contract/figure';
import { init, setPlatformAPI } from '../present/chart/echarts';
import { PRINTED_FONT, printedChart } from '../present/chart/printed';
import { type FigureSettings, PIXELS_PER_INCH } from '../present/figure-settings';
import { escapeHtml } from '../present/words';
import { type Run, runWidth, Typesetter } from './fonts';

export interface Drawing {
  readonly svg: string;
  /** In inches. */
  readonly width: number;
  readonly height: number;
}

const fontSizeIn = (style = ''): number => Number(/([\d.]+)px/.exec(style)?.[1] ?? PRINTED_FONT.fontSize);

const ruler = new Typesetter();
// ECharts takes the width of 国 for the height of a line.
setPlatformAPI({
  measureText: (text, font) => ({ width: (text === '国' ? 1 : ruler.width(text)) * fontSizeIn(font) }),
});

const TEXT = /<text([^>]*)>([^<]*)<\/text>/g;

/** Word, Illustrator and PDF converters ignore `dominant-baseline`, so the baseline is moved by hand. */
function plainText(_: string, attributes: string, content: string): string {
  const size = fontSizeIn(/style="[^"]*"/.exec(attributes)?.[0]);
  const y = Number(/ y="([^"]*)"/.exec(attributes)?.[1] ?? 0) + 0.34 * size;
  const weight = /font-weight:\s*bold/.test(attributes) ? ' font-weight="bold"' : '';
  const kept = attributes.replace(/ (dominant-baseline|style|y)="[^"]*"/g, '');
  return `<text${kept} y="${y.toFixed(2)}" font-family="${PRINTED_FONT.fontFamily}" font-size="${size}"${weight}>${content}</text>`;
}

/** A figure as SVG, drawn with no browser. The same figure always gives the same bytes. */
export function drawFigure(figure: Figure, settings: FigureSettings = {}): Drawing {
  const { option, width, height } = printedChart(figure, settings);
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption(option);
    const size = { width: width / PIXELS_PER_INCH, height: height / PIXELS_PER_INCH };
    const svg = chart
      .renderToSVGString()
      .replace(/<style[^]*<\/style>\n?/, '')
      .replace(/<(?!svg)\w[^>]*>/g, (tag) =>
        tag.replace(/ (class|ecmeta_\w+|pointer-events)="[^"]*"/g, '').replace(/\bzr\d+-/g, 'clip-'),
      )
      .replace(TEXT, plainText)
      .replace(/^<svg[^>]*>/, (root) => `${root}\n<title>${escapeHtml(figure.title)}</title>`);
    return { svg: `${svg}\n`, ...size };
  } finally {
    chart.dispose();
  }
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };

/** Sets each stretch of text apart, in a named font, for converters that do not fall back from font to font. */
export const withFonts = (svg: string, typesetter: Typesetter): string =>
  svg.replace(TEXT, (_, attributes: string, content: string) => {
    const read = (name: string): string | undefined => new RegExp(` ${name}="([^"]*)"`).exec(attributes)?.[1];
    const runs = typesetter.runs(content.replace(/&(amp|lt|gt|quot|#39);/g, (_entity, name: string) => ENTITIES[name]));
    const named = ({ text, face }: Run, rest: string): string =>
      `<text${rest.replace(/ font-family="[^"]*"/, '')} font-family="${escapeHtml(face.family)}">${escapeHtml(text)}</text>`;
    if (runs.length === 1) return named(runs[0], attributes);
    const widths = runs.map((run) => runWidth(run, read('font-weight') === 'bold') * Number(read('font-size')));
    const lead = { middle: 0.5, end: 1 }[read('text-anchor') ?? ''] ?? 0;
    let x = Number(read('x') ?? 0) - lead * widths.reduce((a, b) => a + b, 0);
    const rest = attributes.replace(/ (x|text-anchor)="[^"]*"/g, '');
    const placed = runs.map(({ text, face }, i) => {
      // Converters trim the spaces at the ends of a text, so these only move it.
      const indent = runWidth({ face, text: /^\s*/.exec(text)![0] }) * Number(read('font-size'));
      const start = (x += widths[i]) - widths[i] + indent;
      return text.trim() && named({ face, text: text.trim() }, `${rest} x="${start.toFixed(2)}"`);
    });
    return placed.join('');
  });

/** The factor that brings a drawing within the text of a page, with room for its caption. */
export const scaleToFit = ({ width, height }: Drawing): number => Math.min(1, 6.5 / width, 7.3 / height);
