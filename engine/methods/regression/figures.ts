import type { Figure } from '../../contract/figure';
import { forestFigure } from '../../contract/figures';
import type { Row } from '../../contract/result';
import { percent } from '../../contract/wording';
import { INTERCEPT } from './sample';

const MOST_PLOTTED_TERMS = 40;

/** The slopes with their intervals. */
export function coefficientFigure(coefficients: readonly Row[], outcome: string, level: number): Figure {
  const slopes = coefficients.filter(({ term }) => term !== INTERCEPT);
  const which = slopes.length > MOST_PLOTTED_TERMS ? `The first ${MOST_PLOTTED_TERMS} estimates` : 'Estimates';
  const caption = `${which} with ${percent(level)} intervals, each in the units of its own regressor.`;
  return forestFigure(
    { id: 'coefficients', title: 'Coefficients', caption },
    slopes.slice(0, MOST_PLOTTED_TERMS),
    `Change in ${outcome}`,
  );
}
