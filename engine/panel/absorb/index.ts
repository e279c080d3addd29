import { addProductInPlace, addScaledInPlace, dot, gather, product, sum } from '../../numerics/vector';
import { gridSplitter } from './balanced';
import { iterativeSolver } from './conjugate-gradient';
import {
  addOthersInPlace,
  type Effects,
  largestFactor,
  type Layout,
  layOut,
  mainMeans,
  otherSums,
  partOf,
} from './layout';
import { addEffectsInPlace, addEffectSums, type Grouping, levelWeights, rankOfPair } from './levels';
import { reduce, type ReducedSystem } from './reduced';

export type { Effects } from './layout';
export { type Grouping, isNested, levelSums } from './levels';
export { findSingletons } from './singletons';

/** With more levels than this outside the largest factor, the equations are iterated and not factored. */
export const MOST_FACTORED_LEVELS = 2000;

/** One effect for each level of each factor, in the order given, and then for the indicators. */
export type LevelValues = readonly Float64Array[];

/**
 * Weighted least squares on the dummies Z of any number of factors, which are never formed.
 * A row of zero weight takes no part in the fit, but still gets a residual.
 */
export interface Absorber {
  /** The rank of the factors' dummies. */
  readonly rank: number;
  /** False for three or more large factors, where one redundant level is assumed for each beyond the second. */
  readonly exactRank: boolean;
  readonly layout: Layout;
  /** Where effects are not unique, the largest factor carries the constant. */
  split(values: Float64Array): { readonly residuals: Float64Array; readonly effects: LevelValues };
  residualize(values: Float64Array): Float64Array;
  /** (Z'WZ)^- sums, for sums in the range of Z'. */
  solve(sums: LevelValues): LevelValues;
  /** Z effects. */
  predict(effects: LevelValues): Float64Array;
  /** The factored equations; only for factors that `canFactor`. */
  reduced(): ReducedSystem;
}

export const canFactor = (factors: readonly Grouping[]): boolean =>
  sum(factors.map(({ count }) => count)) - (factors[largestFactor(factors)]?.count ?? 0) <= MOST_FACTORED_LEVELS;

const levelsInUse = (totals: Float64Array): number => totals.reduce((count, total) => count + Number(total > 0), 0);

/** A bound that is exact for two factors. */
function countedRank(factors: readonly Grouping[], weights?: Float64Array): number {
  const [first, second, ...further] = [...factors].sort((a, b) => b.count - a.count);
  return (
    rankOfPair(first, second, weights) + sum(further.map((factor) => levelsInUse(levelWeights(factor, weights)) - 1))
  );
}

/** Indicators need at least one factor, and factors that `canFactor`. */
export function createAbsorber(design: Effects): Absorber {
  const { rows, factors, weights, indicators } = design;
  const mainPlace = largestFactor(factors);
  const layout = layOut(design, mainPlace);
  const { main, mainInverse, others, offsets, totals } = layout;
  const onGrid = !weights && !indicators && factors.length === 2 && gridSplitter(main!, others[0]);
  const iterate = canFactor(factors) ? undefined : iterativeSolver(layout);
  let system: ReducedSystem | undefined;
  const reduced = (): ReducedSystem => (system ??= reduce(layout));

  const inGivenOrder = (mainEffects: Float64Array, rest: Float64Array[]): LevelValues => [
    ...rest.slice(0, mainPlace),
    mainEffects,
    ...rest.slice(mainPlace),
  ];

  /** Solves for the other levels, corrects `mainEffects` for them, and takes what they add from `residuals`. */
  function finish(
    mainEffects: Float64Array,
    sums: Float64Array,
    squares: number,
    residuals?: Float64Array,
  ): LevelValues {
    const effects = iterate ? iterate(sums, squares) : reduced().solve(sums);
    const parts = others.map((_, f) => partOf(layout, effects, f));
    const shift = new Float64Array(main!.count);
    others.forEach((other, f) => addEffectSums(shift, main!, other, parts[f], weights));
    addProductInPlace(mainEffects, -1, shift, mainInverse);
    if (residuals) {
      addOthersInPlace(layout, residuals, effects, -1);
      addEffectsInPlace(residuals, main!, product(shift, mainInverse));
    }
    return inGivenOrder(mainEffects, parts);
  }

  const split: Absorber['split'] = (values) => {
    if (!main) return { residuals: values.slice(), effects: [] };
    if (onGrid) {
      const { residuals, effects } = onGrid(values);
      return { residuals, effects: inGivenOrder(effects[0], [effects[1]]) };
    }
    const means = mainMeans(layout, values);
    const residuals = values.slice();
    addEffectsInPlace(residuals, main, means, -1);
    if (others.length === 0) return { residuals, effects: [means] };
    const squares = iterate ? (dot(values, values) * sum(totals)) / rows : 0;
    return { residuals, effects: finish(means, otherSums(layout, residuals), squares, residuals) };
  };

  function rank(): number {
    if (onGrid) return main!.count + others[0].count - 1;
    if (iterate) return countedRank(factors, weights);
    return levelsInUse(mainInverse) + reduced().kept.filter((level) => level < layout.baseline).length;
  }

  return {
    rank: rank(),
    exactRank: !iterate || factors.length === 2,
    layout,
    reduced,
    split,
    residualize: (values) => split(values).residuals,
    solve(sums) {
      if (!main) return [];
      const means = sums[mainPlace].map((total, level) => total * mainInverse[level]);
      const rest = new Float64Array(totals.length);
      sums.filter((_, place) => place !== mainPlace).forEach((part, f) => rest.set(part, offsets[f]));
      addScaledInPlace(rest, -1, otherSums(layout, gather(means, main.codes)));
      return finish(means, rest, dot(means, sums[mainPlace]));
    },
    predict(effects) {
      const fitted = new Float64Array(rows);
      effects.forEach((part, f) => addEffectsInPlace(fitted, factors[f] ?? indicators, part));
      return fitted;
    },
  };
}
