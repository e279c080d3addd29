import type { Command } from 'commander';
import { findMethod, InputError, runPanel, runSpec } from '../../engine';
import { checkOptions } from '../../engine/contract/check-options';
import { parseSpec } from '../../engine/contract/check-spec';
import {
  type DashboardSettings,
  type Panel,
  type PanelId,
  panelIds,
  panelInfo,
  panelOptions,
  panelsOf,
} from '../../engine/contract/dashboard';
import { option, record } from '../../engine/contract/options';
import { listed, quoted, suggestion } from '../../engine/contract/wording';
import { addImportFlags, type ImportFlags } from './import-flags';
import { readJson } from './inputs';
import { withInputs } from './run';
import { addRunFlags, chooseFormat, type RunFlags } from './run-flags';

interface Flags extends RunFlags, ImportFlags {
  readonly panel?: string;
  readonly settings?: string;
}

async function readSettings(path: string | undefined): Promise<DashboardSettings> {
  const given = path === undefined ? {} : await readJson(path, 'settings file');
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new InputError(
      'The settings file must be an object with an entry for each panel, such as {"calibration": {"draws": 2000}}.',
    );
  }
  const declared = panelIds.map((id) => [id, option(record(panelOptions[id]), { label: id, help: '' })]);
  return checkOptions(Object.fromEntries(declared), given as Record<string, unknown>);
}

function choosePanels(offered: readonly PanelId[], names: string | undefined): readonly PanelId[] {
  if (offered.length === 0) throw new InputError('This analysis has no sensitivity panels.');
  if (names === undefined || names === 'all') return offered.filter((id) => names || id !== 'calibration');
  return [...new Set(names.split(',').map((name) => name.trim()))].map((name) => {
    if (Object.hasOwn(panelInfo, name)) return name as PanelId;
    throw new InputError(`There is no panel ${quoted(name)}. ${suggestion(name, offered)}`);
  });
}

async function sensitivity(specPath: string, flags: Flags): Promise<void> {
  if (flags.scripts !== undefined) throw new InputError('--scripts belongs to "paneldesk run". Leave it out here.');
  const format = chooseFormat(flags);
  const settings = await readSettings(flags.settings);
  const { title, panels, skipped } = await withInputs(specPath, flags, async (spec, table, host) => {
    const method = findMethod(parseSpec(spec).method);
    const wanted = choosePanels(panelsOf(method, spec), flags.panel);
    // A fault in the analysis itself is an error; one panel's refusal spoils no other.
    if (wanted.length > 1) await runSpec(spec, table, { ...host, brief: true });
    const [panels, skipped]: [Panel[], { id: PanelId; reason: string }[]] = [[], []];
    for (const panel of wanted) {
      try {
        panels.push(await runPanel({ spec, panel, options: settings[panel] }, table, host));
      } catch (error) {
        if (wanted.length === 1 || !(error instanceof InputError)) throw error;
        skipped.push({ id: panel, reason: error.message });
      }
    }
    return { title: `Sensitivity: ${method.title}`, panels, skipped };
  });
  await (await import('./sensitivity-output')).writePanels({ title, panels, skipped }, format, flags);
}

export function addSensitivityCommand(program: Command): void {
  const command = program
    .command('sensitivity <spec>')
    .description('Check how much an analysis’s finding can be believed')
    .option(
      '--panel <ids>',
      `${listed(panelIds, Infinity, 'or')}, separated by commas, or "all" (default: all that apply, but calibration)`,
    )
    .option('--settings <file>', 'options for the panels, as JSON');
  addImportFlags(addRunFlags(command)).action(sensitivity);
}
