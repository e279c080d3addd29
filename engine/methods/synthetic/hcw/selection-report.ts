import type { Figure, Mark } from '../../../contract/figure';
import { fieldValues } from '../../../contract/figures';
import type { Row } from '../../../contract/result';
import { fromColumns, rowOf } from '../../../numerics/matrix';
import { leastSquares } from '../../../numerics/qr';
import { centred, dot } from '../../../numerics/vector';
import type { Study } from '../treated';
import { type Criterion, criterionValue, PERFECT } from './best-subset';
import type { Prediction } from './select';

const criterionNames = { aicc: 'AICc', aic: 'AIC', bic: 'BIC' };
const MOST_NAMED = 8;

export function selectionRows(
  { panel, donors, observed, start }: Study,
  { lasso, bySize = [] }: Prediction,
  selection: string,
): Row[] {
  if (lasso) {
    return lasso.path.map((coefficients, point) => ({
      term: String(point + 1),
      lambda: lasso.penalties[point],
      cvError: lasso.errors[point],
      selected: coefficients.filter((value) => value !== 0).length,
    }));
  }
  const outcome = centred(observed.subarray(0, start));
  return bySize.map((subset) => {
    const columns = subset.map((place) => centred(rowOf(panel.outcome, donors[place]).subarray(0, start)));
    const { residuals } = leastSquares(fromColumns(columns), outcome);
    const rss = dot(residuals, residuals);
    return {
      term: String(subset.length),
      rss,
      criterion: criterionValue(
        selection as Criterion,
        Math.max(rss, PERFECT * dot(outcome, outcome)),
        subset.length,
        start,
      ),
      donors: subset.map((place) => panel.unit.display(donors[place])).join(', '),
    };
  });
}

function lassoFigures({ panel, donors }: Study, { lasso, searched }: Prediction): Figure[] {
  const { path, penalties, errors, chosen } = lasso!;
  const x = Array.from(penalties);
  const axis = { label: 'Penalty', log: true };
  const rule: Mark = { kind: 'rule', x: penalties[chosen], label: 'Chosen' };
  const entered = [...searched.keys()].filter((j) => path.some((coefficients) => coefficients[j] !== 0));
  entered.sort((a, b) => Math.abs(path[chosen][b]) - Math.abs(path[chosen][a]));
  const lines = entered.map((j, rank): Mark => {
    const name = panel.unit.display(donors[searched[j]]);
    const y = path.map((coefficients) => coefficients[j]);
    const named = rank < MOST_NAMED && path[chosen][j] !== 0;
    return {
      kind: 'line',
      x,
      y,
      ...(named ? { name, tone: rank } : { name: 'Others', tone: 'muted', faint: true, labels: [name] }),
    };
  });
  return [
    {
      id: 'cross-validation',
      title: 'Leave-one-out error by penalty',
      x: axis,
      y: { label: 'Mean squared error', log: errors[chosen] > 0 },
      marks: [rule, { kind: 'line', tone: 'accent', x, y: Array.from(errors) }],
    },
    {
      id: 'coefficient-paths',
      title: 'Coefficients by penalty',
      x: axis,
      y: { label: 'Coefficient' },
      marks: [{ kind: 'rule', y: 0 }, rule, ...lines],
    },
  ];
}

export function selectionFigures(study: Study, fit: Prediction, rows: readonly Row[], selection: string): Figure[] {
  if (rows.length < 2) return [];
  if (fit.lasso) return fit.lasso.penalties[0] > 0 ? lassoFigures(study, fit) : [];
  const name = criterionNames[selection as Criterion];
  const x = rows.map(({ term }) => Number(term));
  return [
    {
      id: 'criterion',
      title: `${name} of the best subset of each size`,
      x: { label: 'Donors', ticks: x.map((value) => ({ value, label: String(value) })) },
      y: { label: name },
      marks: [
        { kind: 'rule', x: fit.selected.length, label: 'Chosen' },
        { kind: 'line', dots: true, tone: 'accent', x, y: fieldValues(rows, 'criterion') },
      ],
    },
  ];
}
