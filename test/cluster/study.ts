import type { Service } from '../../main/service';
import type { App } from '../../main/service/app';

/** A project with the worked example, a grid on it (one cell in three fails) and a short calibration. */
export async function makeStudy(app: App, service: Service) {
  await service.methods.openExample({ method: 'csdid' });
  const [{ id: analysis, body }] = app.items('analysis');
  const vary = {
    'options.control': ['never', 'notYet'],
    'options.estimator': ['dr', 'reg'],
    'options.anticipation': [0, 1, 9],
  };
  const add = (kind: string, name: string, content: unknown) =>
    app.project.items.edit('', (edit) => edit.add({ kind, name, body: content })).id;
  return {
    analysis,
    grid: add('grid', 'Choices', { data: body.data, base: body.spec, vary }),
    dashboard: add('sensitivity', 'Checks', { analysis, settings: { calibration: { draws: 21 } } }),
  };
}
