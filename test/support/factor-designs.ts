import { Random } from '../../engine/numerics/random';
import { dot, mean, range } from '../../engine/numerics/vector';
import { tableOfRecords } from '../../engine/panel/table';

// The simulation designs of the interactive fixed effects papers. Columns: unit, time, y and the regressors.

export const keys = { outcome: 'y', unit: 'unit', time: 'time' };

function autoregression(length: number, persistence: number, shock: () => number) {
  let level = 0;
  return range(length + 100)
    .map(() => (level = persistence * level + shock()))
    .slice(100);
}

/** Czarnowske and Stammann, Section 4: an AR(1) with one factor, in which the units with low loadings are seen briefly. */
export function attritionDesign(random: Random, slope: number, meanPeriods: number, missing: number) {
  const [units, periods] = [100, meanPeriods].map((size) => Math.round(size / (1 - missing)));
  const burnIn = 40;
  const factor = autoregression(burnIn + periods, 0.5, () => Math.sqrt(0.1875) * random.normal());
  const loadings = random.normals(units).sort();
  const records = range(units).flatMap((unit) => {
    let y = 0;
    const history = factor.map((f, t) => {
      const x = y;
      y = slope * x + (1 + loadings[unit]) * f + random.student(5);
      return { unit, time: t, y, x };
    });
    const length = unit < Math.floor(2 * missing * units) ? Math.floor(periods / 2) : periods;
    const first = burnIn + random.below(periods - length + 1);
    return history.slice(first, first + length);
  });
  return tableOfRecords(records);
}

/** Gong and Kim, Section 5: a square lattice whose errors spill over to adjacent and diagonal neighbours. The slope is 0. */
export function latticeDesign(random: Random, spill: number, { side = 12, periods = 100, factors = 1 } = {}) {
  const places = range(side * side).map((i) => [i % side, Math.floor(i / side)]);
  const neighbours = places.map(([a, b]) =>
    places.flatMap(([c, d], k) => {
      const square = (a - c) ** 2 + (b - d) ** 2;
      return square <= 2 ? [[k, square ? spill ** square : 1]] : [];
    }),
  );
  const loadings = places.map(() => random.normals(factors).map((value) => 1 + value));
  const paths = range(factors).map(() => autoregression(periods, 0.3, () => Math.sqrt(0.91) * random.normal()));
  const records = range(periods).flatMap((time) => {
    const [shocks, f] = [random.normals(places.length), paths.map((path) => path[time])];
    return places.map(([east, north], unit) => {
      const common = dot(loadings[unit], f);
      const x = common + factors * (mean(loadings[unit]) + mean(f)) + random.normal();
      const error = neighbours[unit].reduce((total, [k, weight]) => total + weight * shocks[k], 0);
      return { unit, time, east, north, x, y: common + error };
    });
  });
  return tableOfRecords(records);
}

/** Hayakawa, Pesaran and Smith, Section 8.1.2: γ = 0.4, β = 1, skewed errors and one factor with a fixed path. */
export function shortDesign(random: Random, units = 300, periods = 5) {
  const sigma = Math.sqrt(0.0390625);
  const standardised = (values: number[]) => {
    const kept = values.slice(-periods);
    const spread = Math.sqrt(mean(kept.map((value) => (value - mean(kept)) ** 2)));
    return values.map((value) => (value - mean(kept)) / spread);
  };
  const fixed = Random.seeded(812);
  const times = range(50 + periods).map((place) => place - 49);
  const factor = standardised(autoregression(times.length, 0.9, () => Math.sqrt(0.19) * fixed.normal()));
  const trend = standardised(times.map((t) => (t > 0 ? (t * t - t) / 2 : 0)));
  const records = range(units).flatMap((unit) => {
    const [level, exposure, loading] = [random.normal(), sigma * (1 + random.normal()), sigma * random.normal()];
    let own = random.normal();
    const x = factor.map((f) => level + exposure * f + (own = 0.8 * own + 0.6 * random.normal()));
    const errors = times.map(() => (sigma * (random.chiSquare(6) - 6)) / Math.sqrt(12));
    const effect = mean(x.slice(-periods)) + mean(errors.slice(-periods)) + random.normal();
    let y = 0;
    const history = times.map((time, t) => {
      y = effect + 2 * sigma * trend[t] + 0.4 * y + x[t] + loading * factor[t] + errors[t];
      return { unit, time, y, x: x[t] };
    });
    return history.slice(-periods - 1);
  });
  return tableOfRecords(records);
}

/** Yao's Design 1: a logit with three slopes of 1 and two factors, which two of the regressors share. */
export function logitDesign(random: Random, size = 100) {
  const factors = range(size).map(() => random.normals(2));
  const records = range(size).flatMap((unit) => {
    const loading = random.normals(2).map((value) => 1 + value);
    return factors.map((f, time) => {
      const [x1, x2, x3] = range(3).map((k) => 2 * random.normal() + (k < 2 ? 0.2 * (loading[k] ** 2 + f[k] ** 2) : 0));
      const y = Number(random.uniform() < 1 / (1 + Math.exp(-(x1 + x2 + x3 + dot(loading, f)))));
      return { unit, time, y, x1, x2, x3 };
    });
  });
  return tableOfRecords(records);
}

export function poissonDraw(random: Random, rate: number) {
  let count = 0;
  for (let clock = random.exponential(); clock < rate; clock += random.exponential()) count++;
  return count;
}

/** Counts with an intercept of 1, slopes of 0.5 and -0.3, and two factors that the first regressor shares. */
export function countDesign(random: Random, units: number, periods: number, missing = 0) {
  const factors = range(periods).map(() => random.normals(2));
  const records = range(units).flatMap((unit) => {
    const loading = random.normals(2).map((value) => 0.4 * value);
    return factors.flatMap((f, time) => {
      const common = dot(loading, f);
      const [x1, x2] = [0.5 * common + 0.7 * random.normal(), 0.7 * random.normal()];
      const y = poissonDraw(random, Math.exp(1 + 0.5 * x1 - 0.3 * x2 + common));
      return random.uniform() < missing ? [] : [{ unit, time, y, x1, x2 }];
    });
  });
  return tableOfRecords(records);
}
