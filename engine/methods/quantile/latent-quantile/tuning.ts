import type { Workspace } from '../../../contract/context';
import { descending, type Grids } from './grids';
import type { Options } from './options';
import type { Problem, Setting, Solution } from './problem';
import { openWalks, type Sparse, sparseTask, type Walk, walkTask } from './walks';

/** The gap at which a grid is walked; only the points that could win are taken further. */
const COARSE = 1e-4;
/** BICs within this share of each other are tied. */
const TIE = 1e-7;

interface Place {
  readonly setting: Setting;
  /** Positions in the lists of quantiles, ν₁ and ν₂. */
  readonly q: number;
  readonly a: number;
  readonly b: number;
  readonly sparse?: Sparse;
}

export interface Point extends Place {
  readonly solution: Solution;
  readonly nonzero: number;
  readonly rank: number;
  readonly bic: number;
  /** What the BIC might fall to, were the fit taken further. */
  readonly hope: number;
  readonly final: boolean;
}

export interface Tuned extends Grids {
  readonly points: readonly Point[];
  readonly best: Point;
}

/** Equation (25). */
function complexity({ y, units, periods }: Problem, { bicC1 }: Options, nonzero: number, rank: number): number {
  const log = Math.log(y.length);
  return (log / 2) * ((bicC1 ?? log ** 2) * nonzero + (1 + units + periods) * rank);
}

function assess(problem: Problem, options: Options, place: Place, solution: Solution, final: boolean): Point {
  const { values } = solution.latent;
  const sizes = solution.theta.filter((_, j) => problem.weights[j] > 0).map(Math.abs);
  const above = (all: Float64Array, least: number): number => all.filter((value) => value > least).length;
  const [nonzero, rank] = [above(sizes, 0), above(values, 1e-6 * values[0])];
  const bic = solution.loss + complexity(problem, options, nonzero, rank);
  // A part that moves the fit by under 2% of the mean loss may yet vanish.
  const slight = (0.02 * solution.loss) / Math.sqrt(problem.y.length);
  const hope =
    0.998 * solution.loss + complexity(problem, options, above(sizes, slight), Math.min(rank, above(values, slight)));
  return { ...place, solution, nonzero, rank, bic, hope, final };
}

/** Largest ν₂ first, then largest ν₁: the order that settles ties. Fits with no covariate differ by rounding alone. */
function contenders(points: readonly Point[]): Point[] {
  const ordered = [...points].sort((p, r) => r.setting.nu2 - p.setting.nu2 || r.setting.nu1 - p.setting.nu1);
  const isEmpty = (point: Point, b: number): boolean => point.b === b && point.nonzero === 0;
  return ordered.filter((point) => point.nonzero > 0 || point === ordered.find((other) => isEmpty(other, point.b)));
}

const bestOf = (points: readonly Point[]): Point =>
  contenders(points).reduce((best, point) => (point.bic < best.bic * (1 - TIE) ? point : best));

class Search {
  private readonly points: Point[][];
  private sparse: Sparse[][] = [];

  constructor(
    private readonly problem: Problem,
    private readonly grids: readonly Grids[],
    private readonly options: Options,
    private readonly workspace: Workspace,
  ) {
    this.points = grids.map(() => []);
  }

  private async run(walks: Walk[], tol: number, label: string): Promise<Solution[]> {
    const { problem, workspace } = this;
    const input = { problem, walks, tol, maxIter: this.options.maxIter };
    if (walks.length !== 1) {
      return (await workspace.map(walkTask, input, walks.length, { label, heavy: problem.y.length > 5000 })).flat();
    }
    const onGap = (gap: number): void => workspace.progress(label, Math.min(1, Math.log(gap) / Math.log(tol)));
    return openWalks({ ...input, onGap })(0);
  }

  /** Each value of ν₂ is walked down ν₁ in two halves, so that one quantile can use two threads. */
  private async walk(lines: { q: number; b: number }[], label: string): Promise<void> {
    const { problem, options, grids } = this;
    const routes = lines.flatMap(({ q, b }) => {
      const { tau, nu1, nu2 } = grids[q];
      const places = descending(nu1).map((a, k) => ({
        q,
        a,
        b,
        setting: { tau, nu1: nu1[a], nu2: nu2[b] },
        sparse: this.sparse[q]?.[k],
      }));
      const half = Math.ceil(places.length / 2);
      return places.length > 3 ? [places.slice(0, half), places.slice(half)] : [places];
    });
    const searches = grids[0].nu1.length * grids[0].nu2.length > 1;
    const tol = searches ? Math.max(COARSE, options.tol) : options.tol;
    const solutions = await this.run(
      routes.map((stops) => ({ stops })),
      tol,
      label,
    );
    routes.flat().forEach((place, k) => {
      const final = !searches || solutions[k].gap < options.tol;
      this.points[place.q].push(assess(problem, options, place, solutions[k], final));
    });
  }

  /** The rank only grows as ν₂ falls, so the search ends once its charge alone reaches the best BIC. */
  private isWorthwhile(q: number, b: number): boolean {
    const ranks = this.points[q].filter((point) => point.b === b - 1).map(({ rank }) => rank);
    return (
      b === 0 ||
      complexity(this.problem, this.options, 0, Math.min(...ranks)) < bestOf(this.points[q]).bic * (1 - 10 * TIE)
    );
  }

  private async polish(): Promise<void> {
    const { problem, options, points } = this;
    for (;;) {
      const open = points.flatMap((own) => {
        const { bic } = bestOf(own);
        return contenders(own).filter(({ final, hope }) => !final && hope <= bic);
      });
      if (open.length === 0) return;
      const walks = open.map(({ setting, sparse, solution }) => ({ stops: [{ setting, sparse }], start: solution }));
      const solutions = await this.run(walks, options.tol, 'Refining the best fits');
      open.forEach((point, k) => {
        const solution = { ...solutions[k], iterations: point.solution.iterations + solutions[k].iterations };
        points[point.q][points[point.q].indexOf(point)] = assess(problem, options, point, solution, true);
      });
    }
  }

  async complete(): Promise<Tuned[]> {
    const { problem, grids, options, workspace } = this;
    const paths = grids.map(({ tau, nu1 }) => ({ tau, penalties: descending(nu1).map((a) => nu1[a]) }));
    const count = problem.squared ? 0 : grids.length;
    this.sparse = await workspace.map(sparseTask, { problem, paths }, count, { label: 'Fits without factors' });
    const { nu2 } = grids[0];
    if (typeof options.nu2 === 'string') {
      let live = [...grids.keys()];
      for (const b of nu2.keys()) {
        live = live.filter((q) => this.isWorthwhile(q, b));
        await this.walk(
          live.map((q) => ({ q, b })),
          `Rank penalty ${b + 1} of ${nu2.length}`,
        );
      }
    } else
      await this.walk(
        grids.flatMap((_, q) => nu2.map((__, b) => ({ q, b }))),
        'Fitting',
      );
    await this.polish();
    return grids.map((own, q) => ({ ...own, points: this.points[q], best: bestOf(this.points[q]) }));
  }
}

/** Fits each quantile's grid of penalties and takes the least BIC. */
export const tune = (
  problem: Problem,
  grids: readonly Grids[],
  options: Options,
  workspace: Workspace,
): Promise<Tuned[]> => new Search(problem, grids, options, workspace).complete();
