import { Random } from '../../engine/numerics/random';
import { range, tabulate } from '../../engine/numerics/vector';
import { tableOf } from '../../engine/panel/table';

/**
 * A panel with unit and period effects and covariates x1, x2, ... that are correlated with the former. The regressor `p`
 * shares the error of `y`, and x1 and x2 move it. Each unit has `repeats` rows in a period.
 */
export function linearPanel({ units, periods, covariates, repeats = 1 }) {
  const random = Random.seeded(1);
  const rows = units * periods * repeats;
  const short = (value: number) => Math.round(value * 1e5) / 1e5;
  const [unitEffects, periodEffects, errors] = [units, periods, rows].map((count) => random.normals(count));
  const unit = tabulate(rows, (row) => Math.floor(row / periods / repeats));
  const time = tabulate(rows, (row) => row % periods);
  const xs = range(covariates).map(() =>
    tabulate(rows, (row) => short(0.5 * unitEffects[unit[row]] + random.normal())),
  );
  const p = tabulate(rows, (row) => short(xs[0][row] + xs[1][row] + errors[row] + random.normal()));
  const y = tabulate(rows, (row) =>
    short(p[row] + xs[covariates - 1][row] + unitEffects[unit[row]] + periodEffects[time[row]] + errors[row]),
  );
  return tableOf({ unit, time, y, p, ...Object.fromEntries(xs.map((values, j) => [`x${j + 1}`, values])) });
}
