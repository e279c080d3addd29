import { methods } from '../../catalogue';
import { checkOptions } from '../../contract/check-options';
import {
  type Panel,
  type PanelId,
  panelInfo,
  panelOptions,
  type PanelOptions,
  panelsOf,
} from '../../contract/dashboard';
import { InputError } from '../../contract/errors';
import { finishNumbers } from '../../contract/finish';
import { inFormWords } from '../../contract/form-words';
import { Notes } from '../../contract/notes';
import type { OptionChoice, Spec } from '../../contract/spec';
import { createWorkspace, type Host } from '../../contract/task';
import { withBound } from '../../contract/trend-figures';
import { listed, quoted } from '../../contract/wording';
import type { Table } from '../../panel/table';
import { range } from '../../numerics/vector';
import { calibrationStudy, planCalibration } from './calibration';
import { calibrationDraft } from './calibration-draft';
import { estimatorStudy } from './estimators';
import { inferenceStudy } from './inference';
import { influenceStudy } from './influence';
import { lawCount, runSomeLaws, type Test } from './law-runs';
import { placeboStudy } from './placebos';
import { type Draft, openSubject, type Subject } from './subject';
import { sweepStudy } from './sweeps';
import { trendStudy } from './trends';

const studies: { readonly [Id in PanelId]: (subject: Subject, options: PanelOptions<Id>) => Promise<Draft> } = {
  trends: trendStudy,
  inference: inferenceStudy,
  influence: influenceStudy,
  estimators: estimatorStudy,
  placebos: placeboStudy,
  sweeps: sweepStudy,
  calibration: calibrationStudy,
};

const STREAM_EVERY_MS = 400;

export interface PanelRequest {
  readonly spec: Spec;
  readonly panel: PanelId;
  readonly options?: OptionChoice;
}

export interface PanelHost extends Host {
  /** Called with the panel so far while a slow one is computed. */
  readonly onPart?: (panel: Panel) => void;
}

function complete(
  id: PanelId,
  level: number,
  { warnings = [], notes = [], figures = [], tables = [], ...draft }: Draft,
): Panel {
  const lost = new Notes();
  const finished = tables.flatMap((table) => {
    const { rows } = finishNumbers({ tables: { rows: table.rows }, scalars: {} }, lost).tables;
    return rows ? [{ ...table, rows }] : [];
  });
  return { id, level, ...draft, warnings: [...warnings, ...lost.warnings], notes, figures, tables: finished };
}

function open(
  { spec, panel: id, options: given = {} }: PanelRequest,
  table: Table | undefined,
  { onPart, ...host }: PanelHost,
): { subject: Subject; options: never; finish(draft: Draft): Panel } {
  const opened = openSubject(spec, table, host);
  const offered = panelsOf(opened.method, opened.spec);
  if (!offered.includes(id)) {
    const others = offered.length
      ? `Its panels are ${listed(offered.map(quoted), Infinity)}.`
      : 'It has no sensitivity panels.';
    throw new InputError(`The panel ${quoted(panelInfo[id].title)} does not apply to this analysis. ${others}`);
  }
  const options = checkOptions(panelOptions[id], given, `${id}.`);
  const worded = (warning: string): string => inFormWords(warning, spec, methods);
  const finish = (draft: Draft): Panel =>
    withBound(
      complete(id, opened.level, { ...draft, warnings: draft.warnings?.map(worded) }),
      options.m as number | undefined,
    );
  let due = Date.now() + STREAM_EVERY_MS;
  const stream: Subject['stream'] = (done, total, draft) => {
    if (!onPart || done === total || Date.now() < due) return;
    onPart(finish({ ...draft(), progress: { done, total } }));
    due = Date.now() + STREAM_EVERY_MS;
  };
  return {
    subject: { ...opened, ...createWorkspace(opened.spec.seed, host), stream },
    options: options as never,
    finish,
  };
}

/** Computes one panel of an analysis's sensitivity dashboard. A panel that cannot be computed throws an `InputError`. */
export async function runPanel(request: PanelRequest, table?: Table, host: PanelHost = {}): Promise<Panel> {
  const { subject, options, finish } = open(request, table, host);
  return finish(await studies[request.panel](subject, options));
}

/** One placebo law of a calibration, as JSON. */
export interface NumberedLaw {
  readonly index: number;
  readonly tests: readonly Test[];
}

/** The laws of a calibration whose index passes `isWanted`, so that its work can be shared among machines. */
export async function runCalibrationLaws(
  request: Omit<PanelRequest, 'panel'>,
  table: Table | undefined,
  isWanted: (index: number, total: number) => boolean,
  host: Host = {},
): Promise<NumberedLaw[]> {
  const { subject, options } = open({ ...request, panel: 'calibration' }, table, host);
  const { scene, work } = await planCalibration(subject, options);
  const indexes = range(lawCount(work)).filter((index) => isWanted(index, lawCount(work)));
  return (await runSomeLaws(subject, scene, work, indexes)).map(({ tests }, place) => ({
    index: indexes[place],
    tests,
  }));
}

/** The panel from laws run elsewhere, in any order and with any repeats. It has `progress` while some are missing. */
export async function mergeCalibration(
  request: Omit<PanelRequest, 'panel'>,
  table: Table | undefined,
  laws: readonly NumberedLaw[],
  host: Host = {},
): Promise<Panel> {
  const { subject, options, finish } = open({ ...request, panel: 'calibration' }, table, host);
  const calibration = await planCalibration(subject, options);
  const total = lawCount(calibration.work);
  if (
    laws.length === 0 ||
    laws.some(({ index, tests }) => index >= total || tests.length !== calibration.procedures.length)
  ) {
    throw new InputError('These placebo laws do not belong to this calibration. Run them again with its settings.');
  }
  const distinct = [...new Map(laws.map((law) => [law.index, law])).values()].sort((a, b) => a.index - b.index);
  return finish({
    ...calibrationDraft(calibration, distinct),
    ...(distinct.length < total && { progress: { done: distinct.length, total } }),
  });
}
