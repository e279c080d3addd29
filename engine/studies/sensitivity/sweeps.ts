import { applicable, type PanelTable } from '../../contract/dashboard';
import type { Figure, Mark } from '../../contract/figure';
import { fieldValues, intervalMark } from '../../contract/figures';
import { fieldLabel, scalarLabel, termLabel } from '../../contract/labels';
import type { MethodInfo } from '../../contract/method';
import { headlineRow, numberAt, type Result, type Row } from '../../contract/result';
import type { Sweep } from '../../contract/sensitivity';
import { patchSpec, type Spec } from '../../contract/spec';
import { defineTask } from '../../contract/task';
import { listed, rounded } from '../../contract/wording';
import { extent, sum } from '../../numerics/vector';
import type { Table } from '../../panel/table';
import { type Attempt, onlyTables, tryRun } from './stage';
import type { Draft, Subject } from './subject';
import { endsOf, firstSentence, movement, rejectsZero, tally, testRow } from './words';

const MOST_TRACKED = 12;

/** Agreement between two groupings: 1 when they are the same, near 0 for unrelated ones (Hubert and Arabie 1985). */
export function adjustedRand(a: readonly unknown[], b: readonly unknown[]): number {
  const pairsWithin = (keys: readonly unknown[]): number => {
    const sizes = new Map<unknown, number>();
    for (const key of keys) sizes.set(key, (sizes.get(key) ?? 0) + 1);
    return sum([...sizes.values()].map((size) => (size * (size - 1)) / 2));
  };
  const [inA, inB, inBoth] = [a, b, a.map((key, i) => JSON.stringify([key, b[i]]))].map(pairsWithin);
  const chance = (inA * inB) / ((a.length * (a.length - 1)) / 2);
  return inA === inBoth && inB === inBoth ? 1 : (inBoth - chance) / ((inA + inB) / 2 - chance);
}

/** One quantity that a sweep follows. `read` gives it as a row, with an interval if it has one. */
interface Tracked {
  readonly name: string;
  read(result: Result): Row | undefined;
}

const valueRow = (value: unknown): Row | undefined =>
  typeof value === 'number' ? { term: '', estimate: value } : undefined;

function trackedBy({ track }: Sweep, method: MethodInfo, baseline: Result, results: readonly Result[]): Tracked[] {
  if ('scalars' in track) {
    return track.scalars.map((name) => ({
      name: scalarLabel(method, name) ?? name,
      read: ({ scalars }) => valueRow(scalars[name]),
    }));
  }
  if ('groups' in track) {
    const groupsOf = ({ tables }: Result): Map<string, unknown> =>
      new Map(tables[track.groups]?.map((row) => [row.term, row[track.field]]));
    const own = groupsOf(baseline);
    const agreement = (result: Result): Row | undefined => {
      const shared = [...groupsOf(result)].filter(([unit]) => own.has(unit));
      return valueRow(
        shared.length > 1 &&
          adjustedRand(
            shared.map(([unit]) => own.get(unit)),
            shared.map(([, group]) => group),
          ),
      );
    };
    return [
      { name: 'Agreement of the groups', read: agreement },
      { name: 'Number of groups', read: (result) => valueRow(new Set(groupsOf(result).values()).size || undefined) },
    ];
  }
  const { table, field = 'estimate' } = track;
  const rows = [baseline, ...results]
    .flatMap(({ tables }) => tables[table] ?? [])
    .filter(({ term }) => term !== '(Intercept)');
  return [...new Map(rows.reverse().map((row) => [row.term, row])).values()]
    .sort((a, b) => rows.lastIndexOf(b) - rows.lastIndexOf(a))
    .slice(0, MOST_TRACKED)
    .map(({ term, label }) => {
      const own = Object.hasOwn(baseline.columnLabels, term) ? baseline.columnLabels[term] : undefined;
      const name = label ?? termLabel(method, table, term) ?? own ?? (term === 'ATT' ? 'Average effect' : term);
      return {
        name:
          field === 'estimate'
            ? name
            : `${fieldLabel(method, table, field) ?? field}, ${Number.isNaN(Number(name)) ? '' : `${method.tables[table].term.toLowerCase()} `}${name}`,
        read({ tables }) {
          const row = tables[table]?.find((other) => other.term === term);
          return field === 'estimate' ? row : valueRow(numberAt(row, field));
        },
      };
    });
}

function sweepFigure(
  sweep: Sweep,
  id: string,
  name: string,
  rows: readonly Row[],
  own: number | undefined,
  alone: boolean,
): Figure {
  const x = [...rows.keys()];
  const values = [...rows.map((row) => numberAt(row, 'estimate')), own].filter((value) => value !== undefined);
  const isCount = !rows.some(endsOf) && values.every(Number.isInteger);
  // Zero is drawn only when it is near enough not to flatten the rest.
  const [least, most] = extent(rows.flatMap((row) => endsOf(row) ?? []));
  const zero: Mark[] = least < 2 * (most - least) && -most < 2 * (most - least) ? [{ kind: 'rule', y: 0 }] : [];
  const marks: Mark[] = rows.some(endsOf)
    ? [
        ...zero,
        intervalMark(
          rows.map((row) => (endsOf(row) ? row : { ...row, lower: row.estimate, upper: row.estimate })),
          x,
          { tone: 'accent' },
        ),
      ]
    : [{ kind: 'line', tone: 'accent', dots: true, x, y: fieldValues(rows, 'estimate') }];
  return {
    id,
    title: alone ? sweep.title : name,
    group: alone ? undefined : sweep.title,
    caption:
      own === undefined
        ? undefined
        : `The dashed line marks this analysis.${'groups' in sweep.track ? ' Agreement is the adjusted Rand index: 1 for its groups, near 0 for unrelated ones.' : ''}`,
    x: { label: sweep.axis, categories: rows.map(({ term }) => term) },
    y: {
      label: alone ? name : '',
      ticks: isCount ? [...new Set(values)].map((value) => ({ value, label: String(value) })) : undefined,
    },
    marks: [...(own === undefined ? [] : [{ kind: 'rule' as const, y: own, tone: 'contrast' as const }]), ...marks],
  };
}

function describeTracked(name: string, rows: readonly Row[], own: number | undefined, level: number): string {
  const verdicts = rows.flatMap((row) => rejectsZero(row, level) ?? []);
  const tests = verdicts.length
    ? `; ${tally(verdicts.filter(Boolean).length, verdicts.length, 'setting', ['rejects', 'reject']).toLowerCase()} zero`
    : '';
  const values = rows.flatMap((row) => numberAt(row, 'estimate') ?? []);
  const here =
    own === undefined || values.every((value) => rounded(value) === rounded(own)) ? '' : ` (here ${rounded(own)})`;
  return `“${name}” ${movement(values)}${here}${tests}.`;
}

function sweepDraft(
  sweep: Sweep,
  place: number,
  outcomes: readonly (Attempt | undefined)[],
  { method, level }: Subject,
  baseline: Result,
): Required<Pick<Draft, 'findings' | 'warnings' | 'figures' | 'tables'>> {
  const series = trackedBy(
    sweep,
    method,
    baseline,
    outcomes.flatMap((outcome) => outcome?.result ?? []),
  )
    .map(({ name, read }) => ({
      name,
      own: numberAt(read(baseline), 'estimate'),
      isHeadline: read(baseline) !== undefined && read(baseline) === headlineRow(baseline),
      rows: sweep.variants.map(({ label }, k) => testRow(label, outcomes[k]?.result && read(outcomes[k].result))),
    }))
    .filter(({ rows }) => rows.some(({ estimate }) => estimate !== undefined));
  const refused = sweep.variants.filter((_, k) => outcomes[k]?.refusal).map(({ label }) => label);
  const cause = outcomes.find((outcome) => outcome?.refusal)?.refusal;
  const unconverged = sweep.variants.flatMap(({ label }, k) =>
    outcomes[k]?.result?.scalars.converged === false ? [label] : [],
  );
  const worded = series.length > 3 ? [series.find(({ isHeadline }) => isHeadline) ?? series[0]] : series;
  const id = `sweep-${place + 1}`;
  const rows = series.flatMap(({ name, rows }) =>
    rows
      .filter(({ estimate }) => estimate !== undefined)
      .map((row) => (series.length > 1 ? { ...row, term: `${name}, ${row.term}` } : row)),
  );
  return {
    findings: worded.length
      ? [`${sweep.title}: ${worded.map(({ name, rows, own }) => describeTracked(name, rows, own, level)).join(' ')}`]
      : [],
    warnings: [
      ...(cause ? [`${sweep.title}: there is no result at ${listed(refused, 5, 'or')}. ${firstSentence(cause)}`] : []),
      ...(unconverged.length ? [`${sweep.title}: the fit did not converge at ${listed(unconverged, 5, 'or')}.`] : []),
    ],
    figures: series.map(({ name, rows, own }, k) =>
      sweepFigure(sweep, series.length > 1 ? `${id}-${k + 1}` : id, name, rows, own, series.length === 1),
    ),
    tables: [
      { id, title: sweep.title, term: sweep.axis, hidden: ['statistic'], rows, secondary: true } satisfies PanelTable,
    ],
  };
}

const sweepTask = defineTask(
  'sensitivity/sweep',
  ({ table, runs }: { table: Table; runs: readonly { spec: Spec; keep: readonly string[] }[] }) =>
    async (index) =>
      onlyTables(await tryRun(runs[index].spec, table), runs[index].keep),
);

/** The result as each tuning choice varies and the rest stay as they are. */
export async function sweepStudy(subject: Subject): Promise<Draft> {
  const { method, spec, table } = subject;
  const baseline = await subject.baseline();
  const sweeps = applicable(method.sensitivity?.sweeps, spec.options).map((sweep) => ({
    ...sweep,
    variants: applicable(sweep.variants, spec.options),
  }));
  const runs = sweeps.flatMap(({ variants, track }) =>
    variants.map(({ options, seed = spec.seed }) => ({
      spec: patchSpec(spec, { options, seed }),
      keep: 'table' in track ? [track.table] : 'groups' in track ? [track.groups] : [],
    })),
  );
  const outcomes = new Array<Attempt | undefined>(runs.length).fill(undefined);
  const word = (): Draft => {
    let next = 0;
    const parts = sweeps.map((sweep, place) =>
      sweepDraft(sweep, place, outcomes.slice(next, (next += sweep.variants.length)), subject, baseline),
    );
    const findings = parts.flatMap((part) => part.findings);
    return {
      findings: findings.length ? findings : ['No other setting gave a result.'],
      warnings: parts.flatMap((part) => part.warnings),
      notes: [
        'One choice varies at a time; every other option stays as in the analysis. Choices that it makes from the data are made again in each run.',
      ],
      figures: parts.flatMap((part) => part.figures),
      tables: parts.flatMap((part) => part.tables),
    };
  };
  let done = 0;
  const onOutput = (outcome: Attempt, index: number): void => {
    outcomes[index] = outcome;
    subject.stream(++done, runs.length, word);
  };
  await subject.map(sweepTask, { table: table!, runs }, runs.length, {
    label: 'Tuning choices',
    heavy: method.slow,
    onOutput,
  });
  return word();
}
