import { runSpec, type Spec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, standardDeviation } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Check, Simulation } from '../simulation';

const DRAWS = 500;
const TESTED = 100;

interface Design {
  readonly treated?: number;
  readonly autocorrelation?: number;
  /** Periods between the three adoption dates. */
  readonly stagger?: number;
}

const residualDesigns: [string, Design, Spec['options']?][] = [
  ['', {}],
  [', one treated unit', { treated: 1 }],
  [', errors with autocorrelation 0.6', { autocorrelation: 0.6 }],
  [', three adoption dates', { stagger: 3 }],
  [', two factors too many', {}, { factors: 4 }],
];

function panel(random: Random, { treated = 5, autocorrelation = 0, stagger = 0 }: Design) {
  const [common, factor] = [random.normals(30), random.normals(30)];
  const records = range(50).flatMap((i) => {
    const level = random.normal();
    const [trend, loading] = random.normals(2).map((value) => value + Number(i < treated));
    let error = 0;
    return range(30).map((t) => {
      const d = Number(i < treated && t >= 20 + stagger * (i % 3));
      error = autocorrelation * error + random.normal();
      return { i, t, d, y: level + common[t] + (trend * (t + 1)) / 10 + loading * factor[t] + 2 * d + error };
    });
  });
  return tableOfRecords(records);
}

async function repeat(draws: number, options: Spec['options'], design: Design = {}) {
  const streams = Random.streams(2017, 'generalized-synth');
  const spec = { method: 'generalized-synth', columns: { outcome: 'y', unit: 'i', time: 't', treatment: 'd' } };
  const outcomes = [];
  for (const seed of range(draws)) {
    const { tables, scalars } = await runSpec(
      { ...spec, seed, options: { inference: 'none', ...options } },
      panel(streams(seed), design),
      { brief: true },
    );
    const { estimate, lower, upper } = tables.effect![0];
    outcomes.push({
      estimate: Number(estimate),
      factors: scalars.factors,
      covers: Number(Number(lower) < 2 && 2 < Number(upper)),
    });
  }
  return outcomes;
}

export default {
  note:
    `50 units over 30 periods, 5 treated from period 21 with an effect of 2, and two factors on which they load more; ${DRAWS} ` +
    `draws, against R gsynth on the same design. Coverage is against the nominal level; the parametric bootstrap's is from ${TESTED} draws, with 99 replications.`,
  async run() {
    const [two, none] = [await repeat(DRAWS, { factors: 2 }), await repeat(DRAWS, { factors: 0 })].map((all) =>
      all.map(({ estimate }) => estimate),
    );
    const chosen = await repeat(DRAWS, {});
    const tested = await repeat(TESTED, { factors: 2, inference: 'parametric', replications: 99 });
    const residual: Check[] = [];
    for (const [label, design, options] of residualDesigns) {
      const outcomes = await repeat(
        DRAWS,
        { factors: 2, inference: 'fermanPinto', replications: 499, ...options },
        design,
      );
      const got = mean(outcomes.map(({ covers }) => covers));
      residual.push({ name: `Ferman-Pinto 95% interval covers${label}`, got, want: 0.95, tolerance: 0.03 });
    }
    return [
      { name: 'Mean effect, 2 factors', got: mean(two), want: 2.13, tolerance: 0.08 },
      { name: 'Its standard deviation', got: standardDeviation(two), want: 0.36, tolerance: 0.06 },
      { name: 'Mean effect, no factor', got: mean(none), want: 3.48, tolerance: 0.18 },
      {
        name: 'Cross-validation picks 2',
        got: mean(chosen.map(({ factors }) => Number(factors === 2))),
        want: 0.86,
        tolerance: 0.08,
      },
      {
        name: 'Parametric 95% interval covers',
        got: mean(tested.map(({ covers }) => covers)),
        want: 0.95,
        tolerance: 0.066,
      },
      ...residual,
    ];
  },
} satisfies Simulation;
