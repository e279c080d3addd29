import { describe, expect, test } from 'vitest';
import { InputError, methods, runPanel, runSpec, type Spec } from '../../engine';
import { panelsOf } from '../../engine/contract/dashboard';
import { UNEXPLAINED } from '../../engine/contract/finish';
import { headlineRow } from '../../engine/contract/result';
import { patchSpec } from '../../engine/contract/spec';
import { panelFigures, panelTables } from '../../projects/present/dashboard';
import { panelSchema } from '../../projects/store/panel-schemas';
import { expectClose } from '../support/expect-close';

// Hundreds of refits for each method are too slow for every run: DASHBOARD=all opens every panel.
const quickPanels = ['trends', 'inference'];
const options = { placebos: { draws: 20 }, calibration: { draws: 20 } };

describe.each(methods.filter(({ sensitivity }) => sensitivity).map((method) => [method.id, method] as const))(
  '%s',
  (id, method) => {
    const spec: Spec = { method: id, ...method.example.spec };
    const { pointOnly, quick } = method.sensitivity!;

    test.runIf(pointOnly ?? quick)('its cheap options leave the estimate alone', async () => {
      const estimate = async (options = {}) =>
        headlineRow(await runSpec(patchSpec(spec, { options }), method.exampleData(), { brief: true }))!
          .estimate as number;
      const full = await estimate();
      expectClose([await estimate(pointOnly), await estimate(quick)], [full, full], 1e-7);
    });

    for (const panel of panelsOf(method, spec).filter(
      (one) => process.env.DASHBOARD === 'all' || quickPanels.includes(one),
    )) {
      test(`its ${panel} panel has findings, a figure and no NaN`, { timeout: 600_000 }, async () => {
        const found = await runPanel({ spec, panel, options: options[panel] }, method.exampleData()).catch(
          (error: Error) => error,
        );
        if (found instanceof InputError && panel === 'calibration')
          return expect(found.message).toMatch(/too few untreated/);
        if (found instanceof Error) throw found;
        JSON.stringify(found, (key, value) =>
          typeof value === 'number' && !Number.isFinite(value) ? expect.fail(`${key} is ${value}`) : value,
        );
        const words = JSON.stringify([found.findings, found.warnings, found.notes, panelTables(found)]);
        expect(words).not.toMatch(new RegExp(`NaN|\\bundefined\\b|internal error|${UNEXPLAINED}`));
        expect(found.findings[0]).toMatch(/\w.*\.$/);
        expect(new Set(panelFigures(found).map((figure) => figure.id)).size).toBe(
          found.figures.length || 'at least one',
        );
        expect(panelSchema.safeParse(JSON.parse(JSON.stringify(found))).success).toBe(true);
      });
    }
  },
);
