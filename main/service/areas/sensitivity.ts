import { z } from 'zod';
import { findMethod } from '../../../engine/catalogue';
import { panelInfo, type PanelId } from '../../../engine/contract/dashboard';
import { InputError } from '../../../engine/contract/errors';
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

export const sensitivity = {
  /** The analysis's dashboard, made if it has none. */
  open: call(z.object({ analysis: z.string() }), ({ analysis }, app) => {
    const { items } = app.project;
    const name = items.freeName('sensitivity', app.item('analysis', analysis).name);
    return (
      app.items('sensitivity').find(({ body }) => body.analysis === analysis) ??
      items.edit('new dashboard', (edit) => edit.add({ kind: 'sensitivity', name, body: { analysis, settings: {} } }))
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
