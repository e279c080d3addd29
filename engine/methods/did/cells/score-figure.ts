import type { Figure, Mark } from '../../../contract/figure';
import { histogramMark } from '../../../contract/figures';
import { logistic } from '../../../numerics/distributions';
import type { Score } from './score';

export function scoreFigure(treated: Float64Array, { index }: Score, title = 'Propensity scores'): Figure {
  const histogram = (group: number, name: string): Mark => {
    const scores = index.filter((_, i) => treated[i] === group).map(logistic);
    return histogramMark(scores, {
      name,
      tone: group ? 'accent' : 'contrast',
      limits: [0, 1],
      scale: 100 / scores.length,
    });
  };
  return {
    id: 'scores',
    title,
    caption: 'Treated units need comparison units with similar scores.',
    x: { label: 'Propensity score' },
    y: { label: 'Share of the group (%)' },
    marks: [histogram(0, 'Comparison'), histogram(1, 'Treated')],
  };
}
