import { attempt, InputError } from '../contract/errors';
import { counted, listed, percent, quoted } from '../contract/wording';
import { extent, groupCounts, range } from '../numerics/vector';
import { NEVER, unitCohorts } from '../panel/adoption';
import { listedLevels } from '../panel/factor';
import type { Frame } from '../panel/frame';
import { findRepeatedRows } from '../panel/panel-index';
import { groupsOf } from '../prepare/groups';
import { periodSteps } from '../prepare/shift';
import type { Timing } from './timing';

/** Something to know before estimating, in plain words. */
export interface Finding {
  readonly id: string;
  readonly severity: 'info' | 'warning';
  readonly text: string;
  /** The kind of step that would deal with it. */
  readonly step?: 'collapse' | 'distinct' | 'balance';
}

const FEW_CLUSTERS = 5;

const warning = (id: string, text: string, step?: Finding['step']): Finding => ({
  id,
  severity: 'warning',
  text,
  step,
});
const info = (id: string, text: string, step?: Finding['step']): Finding => ({ id, severity: 'info', text, step });

const someUnits = ({ unit }: Timing, codes: readonly number[]): string => listedLevels(unit, codes, 3);

function rowFindings(timing: Timing, whole: Frame): Finding[] {
  const { data, unit, time } = timing;
  const findings: Finding[] = [];
  if (data.rows < whole.rows)
    findings.push(
      warning('keyless', `Analyses will drop ${counted(whole.rows - data.rows, 'row')} with no unit or no period.`),
    );
  if (unit.merged?.length)
    findings.push(
      info(
        'spellings',
        `${listed(unit.merged[0].map(quoted))} count as one unit: spaces and letter case make no difference.`,
      ),
    );
  if (!data.has('unit')) return findings;
  const repeated = findRepeatedRows(timing);
  if (repeated) {
    const cells = groupsOf([data.column(unit.name), data.column(time.name)], data.rows).count;
    const [first, second] = repeated;
    const copies = data.table.columns.every((column) => {
      const values = column.kind === 'text' ? column.codes : column.values;
      return Object.is(values[data.sourceRows?.[first] ?? first], values[data.sourceRows?.[second] ?? second]);
    });
    const text =
      `Units repeat within a period, in ${counted(data.rows - cells, 'extra row')}: ${quoted(unit.display(unit.codes[first]))} is in ` +
      `${time.labels[time.codes[first]]} twice (${data.describeRow(first)} and ${data.describeRow(second)}). Most methods need one row for each.`;
    return [...findings, warning('repeated', text, copies ? 'distinct' : 'collapse')];
  }
  const counts = groupCounts(unit.codes, unit.count);
  const incomplete = range(unit.count).filter((code) => counts[code] < time.count);
  if (incomplete.length === 0) return findings;
  const absent = percent(1 - data.rows / (unit.count * time.count));
  return [
    ...findings,
    info(
      'gaps',
      `The panel has gaps: ${absent} of unit-periods have no row, in ${counted(incomplete.length, 'unit')} (${someUnits(timing, incomplete)}).`,
      'balance',
    ),
  ];
}

function periodFindings({ time }: Timing): Finding[] {
  const steps = periodSteps(time);
  const jump = steps.findIndex((step, t) => t > 0 && step - steps[t - 1] > 1);
  if (jump < 0) return [];
  return [
    info(
      'uneven',
      `Periods are not evenly spaced: ${time.labels[jump]} follows ${time.labels[jump - 1]}. A lag across such a jump is missing.`,
    ),
  ];
}

function outcomeFindings({ data }: Timing): Finding[] {
  if (!data.has('outcome')) return [];
  const outcome = attempt(() => data.numbers('outcome'));
  if (outcome instanceof InputError) return [warning('outcome', outcome.message)];
  const missing = outcome.filter(Number.isNaN).length;
  if (missing === 0) return [];
  return [
    info(
      'outcome',
      `${quoted(data.name('outcome'))} is missing in ${counted(missing, 'row')} (${percent(missing / data.rows)}).`,
    ),
  ];
}

function treatmentFindings(timing: Timing): Finding[] {
  const { data, unit, time, treated, starts } = timing;
  const [first, last] = extent(time.values);
  const unitsWhere = (test: (code: number) => boolean): number[] => range(unit.count).filter(test);
  const adopters = unitsWhere((code) => starts[code] <= last);
  if (adopters.length === 0)
    return [warning('untreated', 'No unit is treated within these periods. Check the treatment column.')];
  const findings: Finding[] = [];
  const switches = new Uint8Array(unit.count);
  unit.codes.forEach(
    (code, row) => treated[row] === 0 && time.values[time.codes[row]] >= starts[code] && (switches[code] = 1),
  );
  const switchers = unitsWhere((code) => switches[code] === 1);
  if (switchers.length && data.has('treatment')) {
    findings.push(
      warning(
        'switches',
        `Treatment switches off in ${counted(switchers.length, 'unit')} (${someUnits(timing, switchers)}). Most difference-in-differences methods need it to stay on.`,
      ),
    );
  }
  const cohorts = data.has('unit') && data.has('cohort') ? attempt(() => unitCohorts(data)) : undefined;
  if (cohorts instanceof InputError) findings.push(warning('cohort', cohorts.message));
  const always = unitsWhere((code) => starts[code] <= first);
  if (always.length)
    findings.push(
      warning(
        'always',
        `There is no period before treatment for ${counted(always.length, 'unit')} (${someUnits(timing, always)}).`,
      ),
    );
  if (!starts.includes(NEVER) && adopters.length === unit.count) {
    findings.push(
      info('noControls', 'Every unit is treated in the end, so only those not yet treated can serve as controls.'),
    );
  }
  return data.has('cluster') || data.has('unit') ? [...findings, ...clusterFindings(timing)] : findings;
}

function clusterFindings({ data, treated }: Timing): Finding[] {
  const word = data.has('cluster') ? 'cluster' : 'unit';
  const cluster = data.factor(word);
  const exposed = [...new Set(cluster.codes.filter((code, row) => code >= 0 && treated[row] === 1))];
  if (exposed.length === 1) {
    const text = `Only one ${word} is treated (${quoted(cluster.display(exposed[0]))}). Clustered standard errors will be far too small; use placebo inference or a synthetic control.`;
    return [warning('oneTreated', text)];
  }
  if (exposed.length === 0 || exposed.length > FEW_CLUSTERS) return [];
  return [
    warning(
      'fewTreated',
      `Only ${counted(exposed.length, word)} are treated. The usual clustered standard errors are too small with so few; prefer the jackknife.`,
    ),
  ];
}

/** Warnings first. `whole` is the table before rows without a unit or period were dropped. */
export function findingsOf(timing: Timing, whole: Frame): Finding[] {
  const all = [
    ...rowFindings(timing, whole),
    ...periodFindings(timing),
    ...outcomeFindings(timing),
    ...(timing.hasTreatment ? treatmentFindings(timing) : []),
  ];
  return [
    ...all.filter(({ severity }) => severity === 'warning'),
    ...all.filter(({ severity }) => severity === 'info'),
  ];
}
