import type { SeriesOption } from 'echarts';
import { oneLine } from '../words';
import { type Canvas, customSeries, segment } from './drawing';
import type { MarkOf } from './marks';
import { CHARACTER_WIDTH, leastStep, shortened } from './scale';
import type { Pen } from './styles';

// The marks that help to read the data: reference lines and counts.

/** `line` staggers the labels of several vertical rules. */
export function ruleSeries(mark: MarkOf<'rule'>, pen: Pen | undefined, line: number, canvas: Canvas): SeriesOption {
  const { x, y, font, style, figure } = canvas;
  const vertical = mark.x !== undefined;
  const position = vertical ? x.place(mark.x) : y.place(mark.y);
  const colour = pen?.colour ?? style.soft;
  const zero = position === 0 && !pen && !mark.label;
  const [bottom, top] = figure.y.categories ? [y.max, y.min] : [y.min, y.max];
  return customSeries({
    name: mark.name,
    z: mark.label || pen ? 4 : 2,
    data: Number.isNaN(position) ? [] : [[NaN, NaN]],
    draw(_, at) {
      const [from, to] = vertical
        ? [at(position, bottom), at(position, top)]
        : [at(x.min, position), at(x.max, position)];
      // A rule ends at its own label, and so strikes through none above it.
      if (vertical) to[1] += 1.3 * line * font.fontSize;
      const rule = segment(from, to, {
        stroke: colour,
        lineWidth: pen ? 1.3 : 0.9,
        lineDash: zero ? undefined : [4, 3],
      });
      if (!mark.label) return [rule];
      const leftward = !vertical || position > x.min + 0.7 * (x.max - x.min);
      const label = {
        ...font,
        text: shortened(oneLine(mark.label), 48),
        fill: pen && colour !== style.muted ? colour : style.soft,
        x: to[0] + (leftward ? -5 : 5),
        y: to[1] - (vertical ? 0 : 3),
        align: leftward ? 'right' : 'left',
        verticalAlign: vertical ? 'top' : 'bottom',
      };
      return [rule, { type: 'text', style: label }];
    },
  });
}

/** Where the numbers would touch, only every n-th is printed. */
export function countSeries(mark: MarkOf<'counts'>, { x, y, font, style }: Canvas): SeriesOption {
  const texts = mark.counts.map((count) => String(count ?? ''));
  const fontSize = 0.85 * font.fontSize;
  const width = (Math.max(...texts.map(({ length }) => length)) + 1) * CHARACTER_WIDTH * fontSize;
  const positions = mark.x.map(x.place);
  const step = leastStep(positions);
  return customSeries({
    z: 4,
    data: positions.map(() => [NaN, NaN]),
    draw(i, at) {
      const [left, foot] = at(positions[i], y.min);
      const stride = Math.ceil(width / (at(positions[i] + step, y.min)[0] - left));
      if (i % stride !== 0) return [];
      const place = { x: left, y: foot - 3, align: 'center', verticalAlign: 'bottom' };
      return [{ type: 'text', style: { ...font, fontSize, text: texts[i], fill: style.soft, ...place } }];
    },
  });
}
