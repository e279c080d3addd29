import { z } from 'zod';
import { findMethod } from '../../../engine/catalogue';
import { checkOptions } from '../../../engine/contract/check-options';
import { type DashboardSettings, type PanelId, panelInfo, panelOptions } from '../../../engine/contract/dashboard';
import { attempt, InputError } from '../../../engine/contract/errors';
import type { OptionChoice, Spec } from '../../../engine/contract/spec';
import { dashboardReport } from '../../../projects/present/dashboard';
import { reportFormats } from '../../../projects/present/formats/choices';
import { slug } from '../../../projects/present/words';
import { keyOf } from '../../../projects/store/document-schemas';
import type { App } from '../app';
import { call } from '../call';
import {
  analysisOf,
  computePanel,
  type Dashboard,
  dashboardPanels,
  jobTitle,
  panelWork,
  runningPanels,
  storedPanel,
} from '../dashboards';
import { currentRun } from '../results';
import { saveExport } from '../save-export';

const onePanel = z.object({ id: z.string(), panel: keyOf(panelInfo) });

/** A panel starts by itself when one run of the analysis takes under this many seconds. */
const patience: Record<PanelId, number> = {
  trends: 10,
  inference: 5,
  estimators: 2,
  sweeps: 2,
  influence: 1,
  placebos: 1,
  calibration: 0,
};

function startsByItself(app: App, dashboard: Dashboard, panel: PanelId): boolean {
  if (dashboard.body.settings[panel]?.pasted) return true;
  const analysis = analysisOf(app, dashboard);
  const guess = findMethod(analysis.body.spec.method).slow ? Infinity : 0;
  return (currentRun(app, analysis)?.seconds ?? guess) < patience[panel];
}

/** An analysis of parallel trends starts its dashboard with those of its own choices that the slider offers. */
function firstSettings(spec: Spec): DashboardSettings {
  const { options } = findMethod(spec.method);
  if (!options.restriction) return {};
  const chosen = { restriction: options.restriction.default, ...spec.options } as OptionChoice;
  const { period } = (chosen.target ?? {}) as { period?: number };
  const carried = Object.entries({
    restriction: chosen.restriction,
    sign: chosen.sign,
    monotone: chosen.monotone,
    target: period ?? chosen.target,
  });
  const fits = ([name, value]: (typeof carried)[number]): boolean =>
    value !== undefined && !(attempt(() => checkOptions(panelOptions.trends, { [name]: value })) instanceof InputError);
  return { trends: Object.fromEntries(carried.filter(fits)) };
}

export const sensitivity = {
  /** The analysis's dashboard, made if it has none. */
  open: call(z.object({ analysis: z.string() }), ({ analysis }, app) => {
    const { items } = app.project;
    const source = app.item('analysis', analysis);
    const name = items.freeName('sensitivity', source.name);
    return (
      app.items('sensitivity').find(({ body }) => body.analysis === analysis) ??
      items.edit('new dashboard', (edit) =>
        edit.add({ kind: 'sensitivity', name, body: { analysis, settings: firstSettings(source.body.spec) } }),
      )
    );
  }),

  /** Computes nothing. `key` names this panel's streamed parts. */
  stored: call(onePanel, ({ id, panel }, app) => {
    const dashboard = app.item('sensitivity', id);
    const { key } = panelWork(app, dashboard, panel).name;
    const stored = storedPanel(app, dashboard, panel);
    return {
      key,
      panel: stored,
      shouldRun: runningPanels(app).has(key) || (!stored && startsByItself(app, dashboard, panel)),
    };
  }),

  run: call(onePanel, ({ id, panel }, app) => computePanel(app, app.item('sensitivity', id), panel)),

  stop: call(onePanel, ({ id, panel }, app) => {
    for (const job of app.jobs.list()) if (job.item === id && job.title === jobTitle(panel)) app.jobs.cancel(job.id);
  }),

  /** The panels that have been computed, as one report. */
  save: call(z.object({ id: z.string(), format: keyOf(reportFormats) }), async ({ id, format }, app) => {
    const title = `Sensitivity: ${app.item('sensitivity', id).name}`;
    const panels = await dashboardPanels(app, id, false);
    if (panels.length === 0) throw new InputError('No panel has a result yet. Run one first.');
    return saveExport(app, `${slug(title, 'sensitivity')}.${reportFormats[format].extension}`, {
      manuscript: dashboardReport(title, panels),
      format,
    });
  }),
};
