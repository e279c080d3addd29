import type { RunContext } from '../../contract/context';
import { InputError } from '../../contract/errors';
import type { Figure } from '../../contract/figure';
import { forestFigure } from '../../contract/figures';
import { Notes } from '../../contract/notes';
import type { Fit, Row, SavedColumn, Scalars, Tables } from '../../contract/result';
import { counted, listed, quoted, rounded } from '../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../inference/rows';
import { type Matrix, rowOf } from '../../numerics/matrix';
import { addScaledInPlace, ascendingSet, mean } from '../../numerics/vector';
import { levelTerm } from '../../panel/factor';
import { type DonorPanel, panelCounts } from './design';

/** One series to explain by donors: a treated unit, or the average of several with one date. */
export interface Study {
  readonly panel: DonorPanel;
  readonly name: string;
  readonly units: readonly number[];
  /** The number of pre-treatment periods. */
  readonly start: number;
  readonly observed: Float64Array;
  readonly donors: readonly number[];
  /** One of so many treated units that only its estimate is reported. */
  readonly oneOfMany?: boolean;
}

export interface StudyFit {
  readonly effect: EstimateRow;
  readonly gaps: Float64Array;
  readonly tables: Tables;
  readonly scalars: Scalars;
  readonly inference?: string;
  /** Opens the headline, when the effect does not cover every treated period. */
  readonly when?: string;
  /** Ends the headline, after a semicolon. */
  readonly remark?: string;
  /** The main plot first. */
  figures(): Figure[];
}

/** With more treated units than this, only their estimates are reported. */
const MOST_IN_DETAIL = 12;

export function meanOfRows(values: Matrix, rows: readonly number[]): Float64Array {
  const total = new Float64Array(values.cols);
  for (const row of rows) addScaledInPlace(total, 1, rowOf(values, row));
  return total.map((value) => value / rows.length);
}

export function studyOf(panel: DonorPanel, units: readonly number[]): Study {
  const name = units.length > 1 ? `the average of ${units.length} treated units` : panel.unit.display(units[0]);
  const observed = meanOfRows(panel.outcome, units);
  return { panel, name, units, start: panel.starts[units[0]], observed, donors: panel.donors };
}

function requireOneDate({ treated, starts, time }: DonorPanel): void {
  const dates = ascendingSet(treated.map((code) => starts[code]));
  if (dates.length === 1) return;
  throw new InputError(
    `"treatedUnits": "average" needs one adoption date, but units adopt in ${listed(dates.map((t) => time.labels[t]))}. ` +
      'Choose "separate", or use sdid.',
    [{ label: 'Fit each unit on its own', patch: { options: { treatedUnits: 'separate' } } }],
  );
}

function savedColumns(studies: readonly Study[], fits: readonly StudyFit[]): SavedColumn[] {
  const { unit, time, outcomeName } = studies[0].panel;
  if (studies[0].units.length > 1) return [];
  const cells = { units: studies.map(({ units }) => unit.labels[units[0]]), periods: time.labels };
  const untreated = studies.flatMap(({ observed }, k) => Array.from(observed, (value, t) => value - fits[k].gaps[t]));
  return [
    { name: 'counterfactual', label: `${outcomeName} without treatment`, ...cells, values: untreated },
    { name: 'gap', label: 'Observed less counterfactual', ...cells, values: fits.flatMap(({ gaps }) => [...gaps]) },
  ];
}

function reportOne(study: Study, fit: StudyFit, level: number): Fit {
  const { panel, name, start } = study;
  return {
    tables: { effect: [fit.effect], ...fit.tables },
    scalars: { ...panelCounts(panel), ...fit.scalars },
    inference: fit.inference,
    present: () => ({
      headline:
        `${fit.when ?? `From ${panel.time.labels[start]}`}, the average effect on ${panel.outcomeName} in ${name} is ` +
        `${describeEstimate(fit.effect, level)}${fit.remark ? `; ${fit.remark}` : ''}.`,
      figures: fit.figures(),
      savedColumns: savedColumns([study], [fit]),
    }),
  };
}

/** The tables of several fits as one set, each term led by its fit's: `Ohio:1990`. */
export function stackTables(parts: readonly { term: string; label?: string; tables: Tables }[]): Tables {
  const stacked: Record<string, Row[]> = {};
  for (const { term, label, tables } of parts) {
    for (const [name, rows = []] of Object.entries(tables)) {
      stacked[name] ??= [];
      for (const row of rows) {
        stacked[name].push({
          ...row,
          term: `${term}:${row.term}`,
          label: `${label ?? term}: ${row.label ?? row.term}`,
        });
      }
    }
  }
  return stacked;
}

function reportSeveral(studies: readonly Study[], fits: readonly StudyFit[]): Fit {
  const { panel } = studies[0];
  const terms = studies.map(({ units }) => levelTerm(panel.unit, units[0]));
  const byUnit = fits.map(({ effect }, k) => ({ ...effect, ...terms[k] }));
  const estimate = mean(byUnit.map((row) => row.estimate));
  const detailed = studies[0].oneOfMany ? [] : fits;
  return {
    tables: {
      effect: [{ term: 'ATT', estimate }],
      byUnit,
      ...stackTables(detailed.map(({ tables }, k) => ({ ...terms[k], tables }))),
    },
    scalars: panelCounts(panel),
    present: () => ({
      headline: `Over ${counted(fits.length, 'treated unit')}, each fitted on its own, the mean effect on ${panel.outcomeName} is ${rounded(estimate)}.`,
      figures: [
        forestFigure({ id: 'units', title: 'Effect by treated unit' }, byUnit, `Effect on ${panel.outcomeLabel}`),
        ...detailed.map((fit, k) => ({
          ...fit.figures()[0],
          id: `path-${k + 1}`,
          title: studies[k].name,
          caption: undefined,
          group: 'Observed and counterfactual',
        })),
      ],
      savedColumns: savedColumns(studies, fits),
    }),
  };
}

/** Fits each treated unit against the donors, or their average, and reports them together. */
export async function fitTreated(
  panel: DonorPanel,
  { treatedUnits, level }: { readonly treatedUnits?: 'separate' | 'average'; readonly level: number },
  context: RunContext,
  fit: (study: Study, context: RunContext) => StudyFit | Promise<StudyFit>,
): Promise<Fit> {
  if (treatedUnits === 'average' || panel.treated.length === 1) {
    requireOneDate(panel);
    const study = studyOf(panel, panel.treated);
    return reportOne(study, await fit(study, context), level);
  }
  const oneOfMany = panel.treated.length > MOST_IN_DETAIL;
  const studies = panel.treated.map((code) => ({ ...studyOf(panel, [code]), oneOfMany }));
  const fits: StudyFit[] = [];
  const warned = new Map<string, string[]>();
  const brief = context.brief || oneOfMany;
  for (const study of studies) {
    const notes = new Notes();
    try {
      fits.push(await fit(study, { ...context, notes, brief }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`For ${quoted(study.name)}: ${error.message}`, [
        ...error.remedies,
        panel.excluding(study.units),
      ]);
    }
    for (const warning of notes.warnings) warned.set(warning, [...(warned.get(warning) ?? []), study.name]);
    for (const convention of notes.conventions) context.notes.convention(convention);
    context.progress('Treated units', fits.length / studies.length);
  }
  for (const [warning, names] of warned) context.notes.warn(`For ${listed(names)}: ${warning}`);
  context.notes.convention(
    "The effect is the plain mean of the units' estimates. It has no interval, because the fits share their donors.",
  );
  if (oneOfMany) {
    context.notes.convention(
      `With over ${MOST_IN_DETAIL} treated units, weights, paths and placebos are left out. Exclude some units to see them.`,
    );
  }
  return reportSeveral(studies, fits);
}

export const weightRows = ({ panel, donors }: Pick<Study, 'panel' | 'donors'>, weights: ArrayLike<number>): Row[] =>
  donors.map((code, place) => ({ ...levelTerm(panel.unit, code), estimate: weights[place] }));
