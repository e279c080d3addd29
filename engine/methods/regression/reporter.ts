import type { Notes } from '../../contract/notes';
import type { Row } from '../../contract/result';
import { listed, quoted } from '../../contract/wording';
import type { LinearFit } from '../../inference/linear/fit';
import { classicalCovariance, type Variance } from '../../inference/linear/variance';
import { fTestRow, type TestRow, waldStatistic } from '../../inference/linear/wald';
import { type EstimateRow, estimateRow } from '../../inference/rows';
import { entry, type Matrix, rowOf, submatrix } from '../../numerics/matrix';
import { multiply, multiplyVector, sandwich } from '../../numerics/products';
import { dot, range, tabulate } from '../../numerics/vector';

/** Past this many terms the covariance table is too long to be of use. */
const MOST_COVARIANCE_TERMS = 400;

/** C b = `values`, zero by default. */
export interface Hypothesis {
  readonly name: string;
  readonly contrasts: Matrix;
  readonly values?: readonly number[];
}

/** Turns a fit and a variance into the rows of result tables, and says why when a number cannot be given. */
export class Reporter {
  constructor(
    readonly fit: LinearFit,
    readonly variance: Variance,
    private readonly level: number,
    private readonly notes: Notes,
  ) {}

  /** The contrasts' variances; zero where one is only rounding beside the classical variance. */
  private variances(contrasts: Matrix): Float64Array {
    const [robust, classical] = [this.variance.covariance, classicalCovariance(this.fit)].map((covariance) => {
      const half = multiply(contrasts, covariance);
      return tabulate(contrasts.rows, (i) => dot(rowOf(half, i), rowOf(contrasts, i)));
    });
    return robust.map((value, i) => (this.fit.perfect || value <= 1e-12 * classical[i] ? 0 : value));
  }

  covariance(contrasts: Matrix): Matrix {
    return sandwich(contrasts, this.variance.covariance);
  }

  /** One row for each contrast. */
  rows(terms: readonly string[], contrasts: Matrix): EstimateRow[] {
    const estimates = multiplyVector(contrasts, this.fit.coefficients);
    const variances = this.variances(contrasts);
    const dfs = this.variance.df(range(contrasts.rows).map((i) => submatrix(contrasts, [i])));
    const rows = terms.map((term, i) =>
      estimateRow(term, estimates[i], dfs[i] > 0 ? Math.sqrt(variances[i]) : 0, this.level, dfs[i]),
    );
    const lacking = rows.filter(({ se }) => se === undefined).map(({ term }) => quoted(term));
    if (lacking.length) {
      this.notes.warn(
        this.fit.perfect
          ? 'The model fits the outcome exactly, so standard errors are not estimable. Check that the outcome varies and is not built from the regressors.'
          : `The standard error of ${listed(lacking)} is not estimable: it is zero to rounding, as happens when an estimate ` +
              'rests on clusters that the model fits exactly. Use more clusters or a simpler model.',
      );
    }
    return rows;
  }

  /** Warns where Satterthwaite's approximation is itself unreliable. */
  noteFewDf(rows: readonly EstimateRow[], what = ''): void {
    const few = rows.filter(({ df }) => this.variance.satterthwaite && df !== undefined && df < 4);
    if (few.length === 0) return;
    this.notes.warn(
      `Fewer than 4 degrees of freedom for ${what}${listed(few.map(({ term }) => quoted(term)))}: very few clusters inform ` +
        'such an estimate, so do not rely on its p-value or interval.',
    );
  }

  /** The F test, or under Satterthwaite degrees of freedom the AHT test. `advice` follows the reason if there is none. */
  test({ name, contrasts, values }: Hypothesis, advice = 'Test fewer terms at once.'): TestRow {
    const q = contrasts.rows;
    const gaps = multiplyVector(contrasts, this.fit.coefficients).map((value, i) => value - (values?.[i] ?? 0));
    const wald = this.variances(contrasts).includes(0) ? undefined : waldStatistic(gaps, this.covariance(contrasts));
    const withoutP = (reason: string): TestRow => {
      if (!this.fit.perfect) this.notes.warn(`The test ${quoted(name)} has no p-value: ${reason}. ${advice}`);
      return { term: name, df1: q };
    };
    if (wald === undefined)
      return withoutP('the covariance of its terms is singular, as when too few clusters inform them');
    const [df] = this.variance.df([contrasts]);
    if (!this.variance.satterthwaite) return fTestRow(name, wald / q, q, df);
    const df2 = df - q + 1;
    return df2 > 1e-9
      ? fTestRow(name, (wald * df2) / (df * q), q, df2)
      : withoutP('too few clusters inform its terms to leave any degrees of freedom');
  }

  /** Each test, followed by the same test under `standard` where that is given. */
  tests(hypotheses: readonly Hypothesis[], standard?: () => Variance, advice?: string): TestRow[] {
    const other =
      standard && hypotheses.length > 0 ? new Reporter(this.fit, standard(), this.level, this.notes) : undefined;
    return hypotheses.flatMap((hypothesis) => [
      this.test(hypothesis, advice),
      ...(other ? [other.test({ ...hypothesis, name: `${hypothesis.name}:standard` }, advice)] : []),
    ]);
  }
}

/** Rows `a:b` for all ordered pairs of terms. */
export function covarianceRows(terms: readonly string[], covariance: Matrix, notes: Notes): Row[] {
  if (terms.length > MOST_COVARIANCE_TERMS) {
    notes.convention(`The covariance table is left out beyond ${MOST_COVARIANCE_TERMS} terms.`);
    return [];
  }
  return terms.flatMap((a, i) => terms.map((b, j) => ({ term: `${a}:${b}`, value: entry(covariance, i, j) })));
}
