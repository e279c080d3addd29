import { Notes } from '../../../engine/contract/notes';
import { SizeCorrectedTest } from '../../../engine/inference/size-corrected';
import { groupDesign } from '../../../engine/methods/did/few-treated/design';
import { estimateEffect } from '../../../engine/methods/did/few-treated/estimate';
import { conleyTaberRow } from '../../../engine/methods/did/few-treated/procedures';
import { Random } from '../../../engine/numerics/random';
import { mean, range, tabulate } from '../../../engine/numerics/vector';
import { Frame } from '../../../engine/panel/frame';
import { tableOf } from '../../../engine/panel/table';
import type { Check, Simulation } from '../simulation';

const DATA_SETS = 10_000;
const DRAWS = 499;
const columns = { outcome: 'y', unit: 'group', time: 'time', treatment: 'd', size: 'size' };

/** The paper's rejection rates: uncorrected, Conley-Taber, Ferman-Pinto. */
const designs = [
  { groups: 400, rho: 0.0001, rates: [0.049, 0.05, 0.051] },
  { groups: 50, rho: 0.0001, rates: [0.052, 0.046, 0.053] },
  { groups: 25, rho: 0.0001, rates: [0.053, 0.078, 0.055] },
  { groups: 25, rho: 0.04, rates: [0.054, 0.079, 0.056] },
];

function rejections(groups: number, rho: number, random: Random) {
  const sizes = tabulate(groups, () => 50 + random.below(151));
  const column = (value: (row: number) => number) => tabulate(2 * groups, value);
  const table = tableOf({
    group: column((row) => row >> 1),
    time: column((row) => 1 + (row & 1)),
    d: column((row) => Number(row === 1)),
    size: column((row) => sizes[row >> 1]),
    y: column((row) => random.normal() * Math.sqrt(rho + (1 - rho) / sizes[row >> 1])),
  });
  const notes = new Notes();
  const design = groupDesign(new Frame(table, columns), notes);
  const fit = estimateEffect(design, notes);
  const streams = Random.streams(random.bits(), 'donors');
  const resampled = (uncorrected: boolean) =>
    new SizeCorrectedTest({ ...fit, uncorrected }, fit.effect, DRAWS, streams).p(0);
  const listed = conleyTaberRow({ design, fit, tested: 0, level: 0.95, draws: DRAWS, streams, notes }, random)
    .p as number;
  return { size: sizes[0], rejected: [resampled(true), listed, resampled(false)].map((p) => Number(p <= 0.05)) };
}

function checks({ groups, rho, rates }: (typeof designs)[number]): Check[] {
  const streams = Random.streams(1, `${groups} ${rho}`);
  const runs = range(DATA_SETS)
    .map((draw) => rejections(groups, rho, streams(draw)))
    .sort((a, b) => a.size - b.size);
  return ['uncorrected', 'Conley-Taber', 'Ferman-Pinto'].flatMap((test, place) => {
    const name = `${groups} groups, correlation ${rho}: ${test}`;
    const rejected = runs.map((run) => run.rejected[place]);
    const rate = mean(rejected);
    const spread = mean(
      range(10).map((i) => Math.abs(mean(rejected.slice((i * DATA_SETS) / 10, ((i + 1) * DATA_SETS) / 10)) - rate)),
    );
    const explanation =
      groups === 50 && place === 1
        ? 'The paper does not state its percentile rule. Ours has the exact size 4/50 with 49 controls.'
        : undefined;
    const size = {
      name: `${name} rate`,
      got: rate,
      want: rates[place],
      tolerance: place === 0 ? 0.014 : 0.009,
      explanation,
    };
    if (rho > 0.0001 || place === 1) return [size];
    return [
      size,
      {
        name: `${name} spread`,
        got: spread,
        ...(place ? { want: 0, tolerance: 0.012 } : { want: 0.034, tolerance: 0.009 }),
      },
    ];
  });
}

export default {
  note:
    'Section 6 of the 2016 draft (Tables 1, 3 and 4): two periods, one treated group, no effect, and groups of 50 to 200 people. ' +
    '10,000 data sets with 499 draws each, tests at 5%. The spread is the mean distance between the rejection rate in a decile ' +
    'of the treated group’s size and the overall rate: near zero when the test holds its size for small and large groups alike.',
  run: () => designs.flatMap(checks),
} satisfies Simulation;
