// The textbook formulas on explicit N x N matrices: slow, and too simple to share a mistake with the engine.
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { Random } from '../../../../engine/numerics/random';
import { dot, range, sum } from '../../../../engine/numerics/vector';

export const column = (values) => Matrix.columnVector([...values]);
export const design = (columns) => new Matrix(columns.map((values) => [...values])).transpose();
export const cross = (a, b = a) => a.transpose().mmul(b);
export const levelsOf = (values) => [...new Set(values)].sort((a, b) => a - b);
export const dummies = (values) => levelsOf(values).map((level) => values.map((value) => Number(value === level)));
export const rowsBy = (values) =>
  levelsOf(values).map((level) => range(values.length).filter((row) => values[row] === level));
export const rowsOf = (a, rows) => a.selection(rows, range(a.columns));
export const pick = (records, ...names) => names.map((name) => records.map((record) => record[name]));
export const addUp = (matrices) => matrices.reduce((total, next) => Matrix.add(total, next));
export const waldOf = (gaps, covariance) => cross(column(gaps), inverse(covariance).mmul(column(gaps))).get(0, 0);

export function power(a, exponent, cut = 1e-10) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(a, { assumeSymmetric: true });
  const powers = realEigenvalues.map((value) => (value > cut ? value ** exponent : 0));
  return eigenvectorMatrix.clone().mulRowVector(powers).mmul(eigenvectorMatrix.transpose());
}

/** The columns that are not combinations of earlier ones. */
export function independent(columns) {
  const basis = [];
  return columns.filter((values) => {
    const left = basis.reduce(
      (rest, unit) => ((share) => rest.map((value, i) => value - share * unit[i]))(dot(rest, unit)),
      [...values],
    );
    const length = Math.sqrt(dot(left, left));
    return length > 1e-8 * Math.sqrt(dot(values, values)) && basis.push(left.map((value) => value / length));
  });
}

/** Least squares with the weight matrix `w`. `map` turns the outcome into the coefficients of `regressors`. */
export function plainFit(y, regressors, effects = [], w = Matrix.eye(y.length)) {
  const x = design([...regressors, ...independent(effects)]);
  const whole = inverse(cross(x, w.mmul(x))).mmul(cross(x, w));
  const maker = Matrix.eye(y.length).sub(x.mmul(whole));
  const map = rowsOf(whole, range(regressors.length));
  const [b, e] = [map, maker].map((a) => a.mmul(column(y)).to1DArray());
  return { b, e, map, maker, parameters: x.columns, ssr: cross(column(e), w.mmul(column(e))).get(0, 0) };
}

/** The unscaled cluster sandwich. */
export const plainSandwich = ({ map, e }, clusters) =>
  addUp(
    rowsBy(clusters).map((rows) =>
      cross(
        map
          .selection(range(map.rows), rows)
          .mmul(column(rows.map((row) => e[row])))
          .transpose(),
      ),
    ),
  );

/** CR2 under the working covariance `phi`, and the degrees of freedom of any contrast matrix. */
export function plainCr2({ map, maker, e }, clusters, phi = Matrix.eye(e.length)) {
  const parts = rowsBy(clusters).map((rows) => {
    const [own, root] = [rowsOf(maker, rows), power(phi.selection(rows, rows), 0.5)];
    const adjustment = root.mmul(power(root.mmul(own).mmul(phi).mmul(own.transpose()).mmul(root), -0.5)).mmul(root);
    const adjusted = map.selection(range(map.rows), rows).mmul(adjustment);
    return { score: adjusted.mmul(column(rows.map((row) => e[row]))), p: adjusted.mmul(own) };
  });
  function df(contrasts) {
    const c = new Matrix(contrasts);
    const spread = parts.map(({ p }) => c.mmul(p));
    const standardizer = power(addUp(spread.map((p) => p.mmul(phi).mmul(p.transpose()))), -0.5, 0);
    const ps = spread.map((p) => standardizer.mmul(p));
    const blocks = ps.flatMap((g) => ((left) => ps.map((h) => left.mmul(h.transpose())))(g.mmul(phi)));
    return (c.rows * (c.rows + 1)) / sum(blocks.map((block) => block.mmul(block).trace() + block.trace() ** 2));
  }
  return { covariance: addUp(parts.map(({ score }) => cross(score.transpose()))), df };
}

/** A small staggered panel with holes. States hold two units each, and `region` crosses them. */
export function holedPanel({ units = 16, periods = 6, seed = 1, holes = 0.1 } = {}) {
  const random = Random.seeded(seed);
  return range(units).flatMap((unit) => {
    const [level, size, cohort] = [random.normal(), 1 + 4 * random.uniform(), [3, 4, 0, 5][unit % 4]];
    return range(periods).flatMap((place) => {
      const [time, x, z, v, u] = [
        place + 1,
        random.normal() + level,
        random.normal(),
        random.normal(),
        random.normal(),
      ];
      const d = Number(cohort > 0 && time >= cohort);
      const keys = { unit, time, state: unit >> 1, region: (unit + place) % 3, cohort, d };
      const record = {
        ...keys,
        x,
        z,
        v,
        size,
        stateSize: 1 + (unit >> 1),
        w: Math.exp(random.normal()),
        y: level + d + x / 2 + u,
      };
      return random.uniform() < holes && time !== cohort - 1 ? [] : [record];
    });
  });
}

export const fieldOf = (result, table, field) => result.tables[table].map((row) => row[field]);
export const errorsOf = (covariance) => covariance.diag().map(Math.sqrt);
