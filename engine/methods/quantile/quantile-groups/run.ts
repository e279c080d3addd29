import type { RunContext } from '../../../contract/context';
import type { Fit, Row } from '../../../contract/result';
import { type Matrix, rowOf } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { groupCounts, range, sum } from '../../../numerics/vector';
import { levelTerm } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { memberList } from '../membership';
import { joinQuantiles, type QuantileReport } from '../quantiles';
import { traceCurve } from './bands';
import { basisAt } from './basis';
import { findGroupings, type Grouping } from './grouping';
import type { Options } from './options';
import { present } from './present';
import { sicOf } from './refit';
import { readSample, reportingPoints, type Sample } from './sample';

const unitCurveRows = ({ unit }: Sample, theta: Matrix, basis: Matrix): Row[] =>
  unit.labels.flatMap((label, i) =>
    Array.from(multiplyVector(basis, rowOf(theta, i)), (estimate, j) => ({ term: `${label}:${j + 1}`, estimate })),
  );

function report(
  sample: Sample,
  grouping: Grouping,
  at: readonly number[][],
  level: number,
  brief: boolean,
): QuantileReport {
  const { stack, unit, known } = sample;
  const { tau, path, tree, curves, labels, winner } = grouping;
  const basis = basisAt(sample.covariates, at);
  const loss = sum(curves.map((curve) => curve.loss));
  const tables = {
    groups: curves.map(({ members, rows, loss }, j) => ({
      term: String(j + 1),
      value: known?.names[j],
      size: members.length,
      observations: rows,
      loss,
      members: memberList(unit, members, 4),
    })),
    membership: range(unit.count).map((i) => ({ ...levelTerm(unit, i), group: labels[i] + 1 })),
    curves: curves.flatMap((curve, group) =>
      traceCurve(curve, basis, level).map((point, j) => ({
        term: `${group + 1}:${j + 1}`,
        x: at[0][j],
        x2: at[1]?.[j],
        x3: at[2]?.[j],
        ...point,
      })),
    ),
    splineCoefficients: curves.flatMap(({ coefficients }, group) =>
      Array.from(coefficients, (estimate, b) => ({ term: `${group + 1}:${b + 1}`, estimate })),
    ),
    unitCurves: path && !brief ? unitCurveRows(sample, path.chosen.theta, basis) : undefined,
    tuning: path?.points.map(({ lambda, groups, sic, objective }, place) => ({
      term: String(place + 1),
      lambda,
      groups,
      sic,
      objective,
    })),
    merges: tree?.sics.map((sic, stage) => ({ term: String(unit.count - stage), sic })).reverse(),
  };
  const scalars = {
    groups: curves.length,
    search: winner,
    sic: winner === 'fusion' ? path!.chosen.sic : sicOf(stack, loss, curves.length),
    loss: loss / stack.y.length,
    lambda: path?.chosen.lambda,
    objective: path?.chosen.objective,
    converged: (path?.chosen.converged ?? true) && curves.every(({ converged }) => converged),
  };
  return { tau, tables, scalars };
}

/** How the units of each group spread over the groups of the next quantile. */
const crossTabulation = (groupings: readonly Grouping[]): Row[] =>
  groupings.slice(1).flatMap((next, place) =>
    groupings[place].curves.map(({ members }, j) => {
      const counts = groupCounts(
        members.map((i) => next.labels[i]),
        next.curves.length,
      );
      return {
        term: `${groupings[place].tau}:${j + 1}`,
        label: `Group ${j + 1} at ${groupings[place].tau}`,
        next: String(next.tau),
        ...Object.fromEntries(Array.from(counts, (count, l) => [`group${l + 1}`, count])),
      };
    }),
  );

export async function run(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const sample = readSample(data, options, context.notes);
  const at = reportingPoints(sample.covariates, options.at);
  const groupings = await findGroupings(sample, options, context);
  const reports = groupings.map((grouping) => report(sample, grouping, at, options.level, context.brief));
  const { tables, scalars } = joinQuantiles(options.tau, reports);
  const { rows, cols } = sample.stack.design;
  return {
    tables: { ...tables, crossTabulation: sample.known ? undefined : crossTabulation(groupings) },
    scalars: { observations: rows, units: sample.unit.count, basisSize: cols, ...scalars },
    inference: `pointwise sandwich standard errors, with ${options.se === 'ker' ? 'kernel densities' : 'densities from neighbouring quantiles'}`,
    present: () => present(sample, groupings, options),
  };
}
