import { InputError } from '../../engine/contract/errors';
import type { ColumnChoice } from '../../engine/contract/spec';
import type { Step } from '../../engine/prepare';
import { type Exhibit, exhibitsOf } from '../../projects/present/report';
import type { DataBody } from '../../projects/store/data-schema';
import type { App } from './app';
import { followRoles } from './roles';

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A join reads the other data set as it stands now, or as it last stood if it has been deleted. */
const withCurrentTables = (app: App, steps: readonly Step[]): Step[] =>
  steps.map((step) => {
    const other = step.kind === 'join' && app.items('data').find(({ id }) => id === step.data);
    return other ? { ...step, table: other.body.table, source: other.name } : step;
  });

/** Declared columns follow a renaming and lapse when they go; a new step may fill a role that is still open. */
function rolesAfter(
  before: ColumnChoice,
  names: readonly string[],
  added: readonly Step[],
  guessed: ColumnChoice,
): ColumnChoice {
  const renamed = (name: unknown): unknown =>
    added.reduce((current, step) => (step.kind === 'rename' && step.column === current ? step.name : current), name);
  const kept = Object.entries(before).flatMap(([role, name]) => {
    const now = [renamed(name), name].find((candidate) => names.includes(candidate as string));
    return now ? [[role, now as string]] : [];
  });
  const roles: Record<string, string> = { ...(added.length > 0 && guessed), ...Object.fromEntries(kept) };
  const made = added.find((step) => step.kind === 'treatment');
  return made && !roles.cohort && !roles.treatment && names.includes(made.name)
    ? { ...roles, treatment: made.name }
    : roles;
}

/** Gives a data set other steps or another source, as one edit. If a step is refused, nothing changes. */
export async function rebuild(
  app: App,
  id: string,
  change: Pick<DataBody, 'base' | 'source' | 'steps'>,
  label: string,
): Promise<void> {
  const { name, body } = app.item('data', id);
  const { base: oldBase = body.table, steps: oldSteps = [], reports: oldReports = [] } = body;
  const { base = oldBase, source = body.source } = change;
  const steps = withCurrentTables(app, change.steps ?? oldSteps);
  // Steps added at the end start from the table as it stands.
  const done = base === oldBase && same(steps.slice(0, oldSteps.length), oldSteps) ? oldSteps.length : 0;
  const input = { table: done ? body.table : base, steps: steps.slice(done), first: done + 1 };
  const {
    info,
    reports,
    roles: guessed,
  } = await app.jobs.run('prepare', input, { title: `Preparing ${name}`, item: id });

  const now = app.item('data', id).body;
  if (now.table !== body.table || !same(now.steps, body.steps))
    throw new InputError('The data changed in the meantime. Try again.');
  const added = (change.steps ?? []).filter((step) => !oldSteps.some((old) => same(old, step)));
  const roles = rolesAfter(
    now.roles,
    info.columns.map((column) => column.name),
    added,
    guessed,
  );
  app.project.items.edit(label, (edit) => {
    edit.update(id, {
      body: {
        table: info.id,
        roles,
        base,
        source,
        steps,
        reports: [...oldReports.slice(0, done), ...reports],
      } satisfies DataBody,
    });
    followRoles(app, edit, id, now.roles, roles);
  });
}

/** The design plots, the summary statistics and the balance table, as far as the declared roles allow. */
export async function dataExhibits(app: App, id: string): Promise<Exhibit[]> {
  const { table, roles } = app.item('data', id).body;
  const { summary, balance } = await app.jobs.run('dataSummary', { table, roles });
  const glance = await app.jobs.run('dataGlance', { table, roles }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  return exhibitsOf(glance?.figures ?? [], balance ? [summary, balance] : [summary]);
}
