import { Random } from '../../../engine/numerics/random';
import { range, sum } from '../../../engine/numerics/vector';
import { effectOf, longTable, runner } from '../../support/donor-panel';
import { threeFactors } from '../donor-designs';
import type { Check, Simulation } from '../simulation';

const DRAWS = 1000;
const LEVELS = [0.8, 0.9, 0.95];
const run = runner('synthetic-control', { brief: true });

const cells = [
  { loading: 1, sumToOne: true, coverage: [0.786, 0.89, 0.934] },
  { loading: 1, sumToOne: false, coverage: [0.798, 0.879, 0.945] },
  { loading: 2, sumToOne: true, coverage: undefined },
  { loading: 2, sumToOne: false, coverage: [0.756, 0.854, 0.924] },
];

function draw(random: Random, loading: number) {
  const common = threeFactors(random, 110, -0.6, Math.sqrt(0.5)).map(sum);
  const loadings = range(11).map((unit) => (unit === 0 ? loading : Number(unit <= 6)));
  return longTable(
    loadings.map((own) => common.map((value) => 1 + own * value + random.normal())),
    [90],
  );
}

export default {
  note:
    "Tables 10 and 11 of Li's dissertation: 11 units, 90 and 20 periods, 400 subsamples of 40, 1,000 draws. Coverage is the share " +
    'of p-values above one less the level. The misspecified cell depends on a noise variance that the paper does not state, so it need only fall below 0.81.',
  async run() {
    const checks: Check[] = [];
    for (const { loading, sumToOne, coverage } of cells) {
      const streams = Random.streams(1, `loading ${loading}`);
      const options = { intercept: true, sumToOne, subsampleSize: 40, replications: 400, placeboInSpace: false };
      const ps: number[] = [];
      for (const index of range(DRAWS))
        ps.push(effectOf(await run(draw(streams(index), loading), options, {}, index)).p);
      const covered = (level: number) => ps.filter((p) => p > 1 - level - 1e-9).length / DRAWS;
      const name = (level: number) => `DGP${loading}, ${sumToOne ? 'sum to one' : 'modified'}: coverage at ${level}`;
      if (coverage)
        LEVELS.forEach((level, k) =>
          checks.push({ name: name(level), got: covered(level), want: coverage[k], tolerance: 0.06 }),
        );
      else checks.push({ name: name(0.9), got: covered(0.9), want: 0.63, tolerance: 0.18 });
    }
    return checks;
  },
} satisfies Simulation;
