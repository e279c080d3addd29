import { tabulateMatrix } from '../../../numerics/matrix';
import { addScaledInPlace, dot } from '../../../numerics/vector';
import { type Form, type Moment, standardised, type TrendModel } from './model';
import { Simplex } from './simplex';

/** form' trend <= limit */
export interface Inequality {
  readonly form: Form;
  readonly limit: number;
}

export const statistic = ({ value, slope }: Moment, theta: number): number => value - slope * theta;

/** The dual program (18) of Rambachan and Roth's 2020 draft, for rows that involve periods after the reference. */
export class DualProgram {
  readonly rows: readonly Moment[];
  private readonly simplex: Simplex;
  private readonly costs: Float64Array;

  constructor(model: TrendModel, inequalities: readonly Inequality[]) {
    const { pre, post, target, anchor } = model;
    const sds = inequalities.map(({ form }) => Math.max(model.sd(form), 1e-8));
    this.rows = inequalities.map(({ form, limit }, i) => standardised(model.moment(form, limit), sds[i]));
    this.costs = new Float64Array(sds.length);
    // A feasible combination loads on the later periods in proportion to the target.
    this.simplex = new Simplex(
      tabulateMatrix(post - 1, sds.length, (row, i) => {
        const t = row < anchor ? row : row + 1;
        return inequalities[i].form[pre + t] / sds[i] - this.rows[i].slope * target[t];
      }),
    );
  }

  get feasible(): boolean {
    return this.simplex.feasible;
  }

  /** The vertex that maximises `objective`, which must be linear. */
  solve(objective: (moment: Moment) => number): Moment {
    const { rows, costs } = this;
    for (let i = 0; i < rows.length; i++) costs[i] = objective(rows[i]);
    const vertex = { value: 0, slope: 0, noise: new Float64Array(rows[0].noise.length) };
    let slopeSize = 0;
    this.simplex.maximise(costs, (i, weight) => {
      vertex.value += weight * rows[i].value;
      vertex.slope += weight * rows[i].slope;
      slopeSize += weight * Math.abs(rows[i].slope);
      addScaledInPlace(vertex.noise, weight, rows[i].noise);
    });
    if (Math.abs(vertex.slope) < 1e-11 * slopeSize) vertex.slope = 0;
    return vertex;
  }
}

/** The vertices of one polyhedron's dual: some listed outright, and those of `program` found as they are needed. */
export class Vertices {
  private readonly known: Moment[];

  constructor(
    readonly listed: readonly Moment[],
    readonly program?: DualProgram,
  ) {
    this.known = program ? [...listed] : (listed as Moment[]);
  }

  get empty(): boolean {
    return this.listed.length === 0 && !this.program;
  }

  /** Far enough from the estimate, in standard errors, that only the outermost vertex can be optimal. */
  get far(): number {
    let largest = 1;
    for (const { value } of this.program ? [...this.listed, ...this.program.rows] : this.listed) {
      largest = Math.max(largest, Math.abs(value));
    }
    return 1e5 * largest;
  }

  /** The vertex with the largest statistic at `theta`. */
  best(theta: number): Moment {
    const { known, program } = this;
    let best = known[0];
    for (let j = 1; j < known.length; j++) if (statistic(known[j], theta) > statistic(best, theta)) best = known[j];
    return (program && this.improve(best, (moment) => statistic(moment, theta))) ?? best;
  }

  /**
   * How long, up to `cap`, `vertex` stays optimal as theta moves at the rate `drift` and the error at the rate
   * `pace` times the vertex's own noise. This is the range of the vertex, which is wider than that of a basis.
   */
  reach(vertex: Moment, theta: number, drift: number, pace: number, cap: number): number {
    const { known } = this;
    const level = statistic(vertex, theta);
    const speed = pace * dot(vertex.noise, vertex.noise) - vertex.slope * drift;
    let reach = cap;
    for (let j = 0; ; j++) {
      if (j === known.length) {
        if (!this.program) return reach;
        const [at, shift] = [theta + drift * reach, pace * reach];
        const objective = (moment: Moment): number => statistic(moment, at) + shift * dot(moment.noise, vertex.noise);
        const leader = known.reduce((a, b) => (objective(b) > objective(a) ? b : a));
        if (!this.improve(leader, objective)) return reach;
      }
      const rival = known[j];
      const gain = (pace === 0 ? 0 : pace * dot(rival.noise, vertex.noise)) - rival.slope * drift - speed;
      if (gain > 1e-12) reach = Math.min(reach, Math.max(0, level - statistic(rival, theta)) / gain);
    }
  }

  /** Asks the program for a vertex that beats `leader`, and keeps it. */
  private improve(leader: Moment | undefined, objective: (moment: Moment) => number): Moment | undefined {
    const found = this.program!.solve(objective);
    if (leader && objective(found) <= objective(leader) + 1e-11 * (1 + Math.abs(objective(leader)))) return undefined;
    this.known.push(found);
    return found;
  }
}

export const involvesLater = (model: TrendModel, { form }: Inequality): boolean =>
  form.some((weight, i) => i >= model.pre && weight !== 0);

/** A row on earlier periods alone is a vertex by itself. */
export const earlierVertices = (model: TrendModel, rows: readonly Inequality[]): Moment[] =>
  rows
    .filter(({ form, limit }) => limit < 0 || form.some((weight) => weight !== 0))
    .map(({ form, limit }) => standardised(model.moment(form, limit), model.sd(form)));

export function verticesOf(model: TrendModel, rows: readonly Inequality[]): Vertices {
  const later = rows.filter((row) => involvesLater(model, row));
  const earlier = rows.filter((row) => !involvesLater(model, row));
  const program = later.length ? new DualProgram(model, later) : undefined;
  return new Vertices(earlierVertices(model, earlier), program?.feasible ? program : undefined);
}
