import { findMethod, runSpec } from '../../../engine';
import { attempt, InputError } from '../../../engine/contract/errors';
import type { Design } from '../../../engine/contract/method';
import type { ColumnChoice, Spec } from '../../../engine/contract/spec';
import { describeDesign } from '../../../engine/panel/design';
import { Frame } from '../../../engine/panel/frame';
import { defineJob } from '../job';

export const analysis = defineJob(async ({ spec, table }: { spec: Spec; table?: string }, job) => {
  const data = table === undefined ? undefined : await job.table(table);
  const started = performance.now();
  const result = await runSpec(spec, data, job);
  return { result, seconds: (performance.now() - started) / 1000 };
});

export const example = defineJob(({ method }: { method: string }, job) => job.keep(findMethod(method).exampleData()));

/** What the pickers and the chooser need to know of a panel. */
export interface PanelOutline {
  readonly units: readonly { readonly value: string; readonly label: string }[];
  readonly periods: readonly string[];
  readonly design?: Design;
  /** Why there is no design. */
  readonly problem?: string;
}

/** A picker lists no more than this; any other unit or period can still be typed. */
const MOST_LISTED = 20_000;

const orNone = <T>(list: () => T[]): T[] => {
  const found = attempt(list);
  return found instanceof InputError ? [] : found;
};

export const panelOutline = defineJob(
  async ({ table, roles }: { table: string; roles: ColumnChoice }, job): Promise<PanelOutline> => {
    const data = new Frame(await job.table(table), roles);
    const units = orNone(() => {
      const unit = data.factor('unit');
      return unit.labels.slice(0, MOST_LISTED).map((value, code) => ({ value, label: unit.display(code) }));
    });
    const periods = orNone(() => data.time().labels.slice(0, MOST_LISTED));
    const design = data.has('time') ? attempt(() => describeDesign(data)) : undefined;
    return design instanceof InputError ? { units, periods, problem: design.message } : { units, periods, design };
  },
);
