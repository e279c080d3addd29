import { findMethod, methods, type PanelRequest } from '../../engine';
import { type Panel, type PanelId, panelInfo, panelsOf } from '../../engine/contract/dashboard';
import { attempt, InputError } from '../../engine/contract/errors';
import { inFormWords } from '../../engine/contract/form-words';
import { withBound } from '../../engine/contract/trend-figures';
import { quoted } from '../../engine/contract/wording';
import { dashboardTables, panelFigures } from '../../projects/present/dashboard';
import { type Exhibit, exhibitsOf } from '../../projects/present/report';
import type { Item } from '../../projects/store/items';
import { panelSchema } from '../../projects/store/panel-schemas';
import { resultKey, type ResultKey } from '../../projects/store/result-key';
import { Cancelled } from '../jobs/jobs';
import type { App } from './app';
import type { Body } from './item-kinds';
import { type Analysis, finishedRun, tableOfAnalysis } from './results';

export type Dashboard = Pick<Item<Body<'sensitivity'>>, 'id' | 'name' | 'body'>;

/** Raise it when a panel's results change, so that stored ones are computed again. */
const PANEL_VERSION = 2;

export function analysisOf(app: App, { name, body }: Dashboard): Analysis {
  if (app.project.items.find(body.analysis ?? '')) return app.item('analysis', body.analysis!);
  throw new InputError(
    body.analysis
      ? `The analysis of ${quoted(name)} was deleted. Undo the deletion to use it.`
      : 'Paste estimates and their covariance first.',
  );
}

/** What one panel is computed from, and the name of its result. The slider's position is no part of either. */
export function panelWork(
  app: App,
  dashboard: Dashboard,
  panel: PanelId,
): PanelRequest & { table?: string; name: ResultKey } {
  const { m: _m, pasted, ...options } = dashboard.body.settings[panel] ?? {};
  const analysis = pasted ? undefined : analysisOf(app, dashboard);
  const spec = analysis?.body.spec ?? { method: 'honest-did', input: pasted };
  const table = analysis && tableOfAnalysis(app, analysis);
  // Panels run other methods too, so any new version of one makes them stale.
  const purpose = JSON.stringify([
    PANEL_VERSION,
    panel,
    Object.entries(options).sort(),
    methods.map((method) => [method.id, method.version]),
  ]);
  return { spec, panel, options, table: table?.id, name: resultKey(spec, table, purpose) };
}

/** The stored panel that matches the dashboard as it stands. One that was cancelled has `progress`. */
export const storedPanel = (app: App, dashboard: Dashboard, panel: PanelId): Panel | undefined =>
  app.project.results.get(panelWork(app, dashboard, panel).name.key, panelSchema);

const running = new WeakMap<App, Map<string, Promise<Panel>>>();

/** The panels being computed, by the key of their result. */
export function runningPanels(app: App): Map<string, Promise<Panel>> {
  if (!running.has(app)) running.set(app, new Map());
  return running.get(app)!;
}

export const jobTitle = (panel: PanelId): string => `Sensitivity: ${panelInfo[panel].title.toLowerCase()}`;

/** Computes and stores a panel, streaming it on the way. What a cancelled run had reached is stored too. */
export function computePanel(app: App, dashboard: Dashboard, panel: PanelId): Promise<Panel> {
  const { id: item } = dashboard;
  const { name, ...work } = panelWork(app, dashboard, panel);
  const known = runningPanels(app).get(name.key);
  if (known) return known;
  const { project } = app;
  const started = performance.now();
  const store = (value: Panel): Panel => {
    const run = finishedRun(name, work.spec, (performance.now() - started) / 1000);
    // The item, or the whole project, may have gone while the job ran.
    if (attempt(() => app.project) === project && project.items.find(item)) project.results.put(item, [{ run, value }]);
    return value;
  };
  let latest: Panel | undefined;
  const onPart = (part: Panel): void => app.emit('panel', { key: name.key, panel: (latest = part) });
  const computing = app.jobs
    .run('sensitivityPanel', work, { title: jobTitle(panel), item, slot: `${panel}:${item}`, onPart })
    .then(store, (error: unknown) => {
      if (error instanceof Cancelled && latest) store(latest);
      throw error instanceof InputError ? new InputError(inFormWords(error.message, work.spec, methods)) : error;
    })
    .finally(() => runningPanels(app).delete(name.key));
  runningPanels(app).set(name.key, computing);
  return computing;
}

function offeredPanels(app: App, dashboard: Dashboard): PanelId[] {
  if (!dashboard.body.analysis) return ['trends'];
  const { spec } = analysisOf(app, dashboard).body;
  return panelsOf(findMethod(spec.method), spec);
}

/** True while some panel's stored result matches the dashboard. Refuses when its analysis is gone or cannot run. */
export const hasCurrentPanel = (app: App, dashboard: Dashboard): boolean =>
  offeredPanels(app, dashboard).some((panel) => app.project.results.has(panelWork(app, dashboard, panel).name.key));

/** The panels that have a result, with the slider where it was left. `compute` fills in all but a calibration never asked for. */
export async function dashboardPanels(app: App, id: string, compute: boolean): Promise<Panel[]> {
  const dashboard = app.item('sensitivity', id);
  const { settings } = dashboard.body;
  const offered = attempt(() => offeredPanels(app, dashboard));
  const panels: Panel[] = [];
  for (const panel of offered instanceof InputError ? [] : offered) {
    try {
      const wanted = compute && (panel !== 'calibration' || settings.calibration !== undefined);
      const found =
        storedPanel(app, dashboard, panel) ?? (wanted ? await computePanel(app, dashboard, panel) : undefined);
      if (found) panels.push(withBound(found, settings.trends?.m as number | undefined));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return panels;
}

export async function dashboardExhibits(app: App, id: string, compute: boolean): Promise<Exhibit[]> {
  const panels = await dashboardPanels(app, id, compute);
  return exhibitsOf(panels.flatMap(panelFigures), dashboardTables(panels));
}
