import type { Figure, Mark } from '../../../engine/contract/figure';
import { heatColours } from './heatmap';
import { blend, type ChartStyle, type Pen } from './styles';

const MOST_ENTRIES = 16;

export interface LegendEntry {
  readonly name: string;
  readonly icon: string;
  readonly itemStyle: {
    readonly color: string;
    readonly borderColor?: string;
    readonly borderWidth: number;
    readonly opacity: 1;
  };
}

/** A short stretch of line, as a path in a 20 x 10 box. */
function lineIcon(dash: readonly number[] = [20, 0]): string {
  let path = 'path://M0 0h0M20 10h0';
  for (let at = 0, turn = 0; at < 20; at += dash[turn % dash.length] + dash[(turn + 1) % dash.length], turn += 2) {
    path += `M${at} 4H${Math.min(20, at + dash[turn % dash.length])}V6H${at}Z`;
  }
  return path;
}

const entry = (name: string, icon: string, color: string): LegendEntry => ({
  name,
  icon,
  itemStyle: { color, borderWidth: 0, opacity: 1 },
});

const SYMBOL_ICONS = {
  circle: 'M6 5A4 4 0 1 1 14 5A4 4 0 1 1 6 5Z',
  rect: 'M6.5 1.5h7v7h-7Z',
  triangle: 'M10 0.5L14.5 9h-9Z',
  diamond: 'M10 0L15 5L10 10L5 5Z',
};

function markEntry(mark: Exclude<Mark, { kind: 'heatmap' }>, pen: Pen | undefined, style: ChartStyle): LegendEntry {
  const name = mark.name!;
  if (!pen || mark.kind === 'rule') return entry(name, lineIcon([4, 3]), pen?.colour ?? style.soft);
  if (mark.kind === 'line') return entry(name, lineIcon(pen.dash ?? (mark.dashed ? [5, 3] : undefined)), pen.colour);
  if (mark.kind === 'band') return entry(name, 'rect', blend(style.background, pen.colour, 0.25));
  if (mark.kind === 'bars') return entry(name, 'rect', pen.colour);
  const solid = entry(name, `path://M0 0h0M20 10h0${SYMBOL_ICONS[pen.symbol]}`, pen.colour);
  if (mark.kind !== 'points' || !mark.hollow) return solid;
  return { ...solid, itemStyle: { color: style.background, borderColor: pen.colour, borderWidth: 1.3, opacity: 1 } };
}

/** One entry a name. When there are too many to read, those with a colour of their own meaning are kept. */
export function legendEntries({ marks }: Figure, pens: readonly (Pen | undefined)[], style: ChartStyle): LegendEntry[] {
  const entries = new Map<string, { entry: LegendEntry; kept: boolean; weak: boolean }>();
  marks.forEach((mark, place) => {
    if (mark.kind === 'heatmap') {
      for (const { name, colour } of heatColours(mark, style).swatches) {
        entries.set(name, { entry: entry(name, 'rect', colour), kept: true, weak: false });
      }
    } else if (mark.name && (entries.get(mark.name)?.weak ?? true)) {
      const faint = mark.kind === 'line' && mark.faint === true;
      const kept = typeof mark.tone === 'string' && mark.tone !== 'muted' && !faint;
      entries.set(mark.name, { entry: markEntry(mark, pens[place], style), kept, weak: mark.kind === 'band' });
    }
  });
  const all = [...entries.values()];
  return (all.length > MOST_ENTRIES ? all.filter(({ kept }) => kept) : all)
    .slice(0, MOST_ENTRIES)
    .map(({ entry }) => entry);
}
