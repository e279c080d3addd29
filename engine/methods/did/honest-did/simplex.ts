import { InputError } from '../../../contract/errors';
import { type Matrix, rowOf } from '../../../numerics/matrix';

const PIVOT_TOLERANCE = 1e-10;
const ROUNDING = 1e-13;

/**
 * Maximises c'x over x >= 0 with E x = 0 and sum(x) = 1, for many c: each solve starts at the last basis.
 * Most bases are degenerate, so ties in the ratio test are broken by a second, perturbed right-hand side,
 * which rules out cycling.
 */
export class Simplex {
  readonly feasible: boolean;
  private readonly columns: number;
  /** Each row ends with its right-hand side and the perturbation. */
  private rows: Float64Array[];
  /** The column that is basic in each row; -1 for an artificial one. */
  private basis: number[];
  private readonly reduced: Float64Array;

  constructor(equalities: Matrix) {
    const columns = (this.columns = equalities.cols);
    this.reduced = new Float64Array(columns);
    this.rows = Array.from({ length: equalities.rows + 1 }, (_, i) => {
      const row = new Float64Array(columns + 2);
      if (i < equalities.rows) row.set(rowOf(equalities, i));
      else row.fill(1);
      return row;
    });
    this.basis = this.rows.map(() => -1);
    this.perturb();
    this.climb(new Float64Array(columns), -1);
    this.feasible = this.rows.every((row, i) => this.basis[i] >= 0 || row[columns] < 1e-9);
    if (this.feasible) this.removeArtificials();
  }

  /** Calls `visit` with each positive entry of an optimal vertex. */
  maximise(costs: Float64Array, visit: (column: number, weight: number) => void): void {
    this.climb(costs, 0);
    for (let i = 0; i < this.rows.length; i++) {
      const weight = this.rows[i][this.columns];
      if (weight > 0) visit(this.basis[i], weight);
    }
  }

  private perturb(): void {
    this.rows.forEach((row, i) => (row[this.columns + 1] = 1 + (Math.sqrt(i + Math.PI) % 1)));
  }

  private removeArtificials(): void {
    this.rows.forEach((row, i) => {
      if (this.basis[i] >= 0) return;
      let best = 0;
      for (let j = 1; j < this.columns; j++) if (Math.abs(row[j]) > Math.abs(row[best])) best = j;
      row[this.columns] = 0;
      if (Math.abs(row[best]) > PIVOT_TOLERANCE) this.pivot(i, best);
    });
    // A row that is still artificial repeats the others.
    this.rows = this.rows.filter((_, i) => this.basis[i] >= 0);
    this.basis = this.basis.filter((column) => column >= 0);
    this.perturb();
  }

  private climb(costs: Float64Array, artificialCost: number): void {
    const { columns, reduced, rows, basis } = this;
    let size = Math.abs(artificialCost);
    for (let j = 0; j < columns; j++) size = Math.max(size, Math.abs((reduced[j] = costs[j])));
    for (let i = 0; i < rows.length; i++) {
      subtractRow(reduced, basis[i] < 0 ? artificialCost : costs[basis[i]], rows[i]);
    }
    for (let pivots = 0; pivots < 200 * (columns + rows.length); pivots++) {
      let entering = 0;
      for (let j = 1; j < columns; j++) if (reduced[j] > reduced[entering]) entering = j;
      if (!(reduced[entering] > 1e-12 * size)) return;
      const leaving = this.leavingRow(entering);
      if (leaving >= 0) {
        this.pivot(leaving, entering);
        subtractRow(reduced, reduced[entering], rows[leaving]);
      }
      reduced[entering] = 0;
    }
    throw new InputError(
      'The linear program behind the conditional test did not converge. Narrow the "window" or lower the bound M.',
    );
  }

  private leavingRow(entering: number): number {
    const { columns, rows } = this;
    let leaving = -1;
    let least = Infinity;
    let leastPerturbed = Infinity;
    for (let i = 0; i < rows.length; i++) {
      const rate = rows[i][entering];
      if (rate <= PIVOT_TOLERANCE) continue;
      const ratio = Math.max(0, rows[i][columns]) / rate;
      const perturbed = rows[i][columns + 1] / rate;
      if (ratio > least + ROUNDING || (ratio > least - ROUNDING && perturbed >= leastPerturbed)) continue;
      leaving = i;
      least = ratio;
      leastPerturbed = perturbed;
    }
    return leaving;
  }

  private pivot(leaving: number, entering: number): void {
    const source = this.rows[leaving];
    const divisor = source[entering];
    for (let j = 0; j < source.length; j++) source[j] /= divisor;
    for (const row of this.rows) if (row !== source) subtractRow(row, row[entering], source);
    this.basis[leaving] = entering;
  }
}

/** target -= factor * source. What cancels to rounding error becomes exactly zero, so that ties stay ties. */
function subtractRow(target: Float64Array, factor: number, source: Float64Array): void {
  if (factor === 0) return;
  for (let j = 0; j < target.length; j++) {
    const term = factor * source[j];
    const difference = target[j] - term;
    target[j] = Math.abs(difference) < ROUNDING * Math.abs(term) ? 0 : difference;
  }
}
