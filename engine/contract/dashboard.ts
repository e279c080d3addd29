import { specParts } from './check-spec';
import type { Figure } from './figure';
import type { Citation, MethodInfo, TableInfo } from './method';
import { choice, either, flag, holds, integer, list, number, option, type OptionValues, text } from './options';
import type { Row } from './result';
import type { Variant } from './sensitivity';
import type { OptionChoice, Spec } from './spec';
import { monotoneLabels, restrictionLabels, signLabels, type TrendCurve, type TrendFan } from './trends';

// The sensitivity dashboard as plain data: its panels, their settings and what each one yields.

export const panelInfo = {
  trends: { title: 'Parallel trends', question: 'How far may parallel trends fail before the finding goes?' },
  inference: { title: 'Inference', question: 'Does the interval depend on how it is computed?' },
  influence: { title: 'Influence', question: 'Does one part of the data drive the estimate?' },
  estimators: { title: 'Estimators', question: 'Do other estimators agree?' },
  placebos: { title: 'Placebos', question: 'Do effects appear where there can be none?' },
  sweeps: { title: 'Tuning', question: 'Does the result depend on the tuning choices?' },
  calibration: { title: 'Calibration', question: 'How often do the tests err on data like these?' },
} as const;

export type PanelId = keyof typeof panelInfo;
export const panelIds = Object.keys(panelInfo) as PanelId[];

export interface PanelTable extends TableInfo {
  readonly id: string;
  readonly rows: readonly Row[];
}

/** One panel's outcome, as JSON: an infinite cell is "Inf" or "-Inf". */
export interface Panel {
  readonly id: PanelId;
  readonly level: number;
  /** What was found, in sentences. The first stands for the panel in the summary. */
  readonly findings: readonly string[];
  /** What limits the findings. */
  readonly warnings: readonly string[];
  /** How the panel was computed. */
  readonly notes: readonly string[];
  /** The main one first. */
  readonly figures: readonly Figure[];
  readonly tables: readonly PanelTable[];
  readonly citations?: readonly Citation[];
  /** Present while runs are outstanding, and after a cancellation. */
  readonly progress?: { readonly done: number; readonly total: number };
  /** What the slider moves over: `curve.rows` in order of M, and a fan for each. */
  readonly trends?: { readonly curve: TrendCurve; readonly fans: readonly TrendFan[]; readonly range: number };
}

const { smoothness, relative, bounded, ...others } = restrictionLabels;

export const panelOptions = {
  trends: {
    restriction: option(
      choice({ relative, smoothness, 'relative-smoothness': others['relative-smoothness'], bounded }),
      {
        label: 'Allowed violations',
        help: 'How the gap in trends between treated and comparison units may move.',
        default: 'relative',
      },
    ),
    target: option(
      either({
        Summary: choice({ first: 'First treated period', average: 'Average of the treated periods' }),
        'One period': number(),
      }),
      {
        label: 'Effect of interest',
        help: 'Violations build up, so later effects break down sooner.',
        default: 'first',
      },
    ),
    sign: option(choice(signLabels), {
      label: 'Sign of the bias',
      help: 'That of the violation, not of the effect.',
      auto: 'Either',
    }),
    monotone: option(choice(monotoneLabels), {
      label: 'Direction of the trend',
      help: 'Of the gap in trends, before and after treatment.',
      auto: 'Either',
    }),
    window: option(list(number(), { minLength: 2, maxLength: 2 }), {
      label: 'Window',
      help: 'The first and last period to keep.',
      auto: 'All periods',
    }),
    range: option(number({ above: 0 }), {
      label: 'Largest M',
      help: 'The right end of the slider.',
      auto: 'Automatic',
    }),
    m: option(number({ min: 0 }), { label: 'Bound M', help: 'Where the slider stands. It changes no computation.' }),
  },
  inference: {},
  influence: {},
  estimators: {
    slow: option(flag(), {
      label: 'Include slow methods',
      help: 'Adds those that may take minutes on these data.',
      default: false,
    }),
  },
  placebos: {
    draws: option(integer({ min: 20, max: 1e5 }), {
      label: 'Placebo laws',
      help: 'All possible laws are used when there are no more than this.',
      default: 500,
    }),
  },
  sweeps: {},
  calibration: {
    draws: option(integer({ min: 20, max: 1e5 }), {
      label: 'Placebo laws',
      help: 'With 1,000, a rate near 5% is known to about ±1.4 points.',
      default: 1000,
    }),
    pool: option(choice({ never: 'Never-treated units, all periods', before: 'All units, before any is treated' }), {
      label: 'Draw them on',
      help: 'The first keeps the study’s timing but has fewer clusters; the second keeps its clusters but has fewer periods.',
      auto: 'Never treated, if enough',
    }),
    source: option(specParts.sample.shape, {
      label: 'Rows to draw from',
      help: 'With more units or periods than the analysis uses, each law gets its own sample of the study’s size.',
      auto: 'The analysis’s sample',
    }),
    procedures: option(list(text(), { minLength: 1 }), {
      label: 'Procedures',
      help: 'By their names in the inference panel.',
      auto: 'All',
    }),
  },
} satisfies Record<PanelId, object>;

export type PanelOptions<Id extends PanelId> = OptionValues<(typeof panelOptions)[Id]>;
/** In the app, `trends.pasted` holds estimates from elsewhere, in the form that the `honest-did` method reads. */
export type DashboardSettings = { readonly [Id in PanelId]?: OptionChoice };

/** The variants that apply under the analysis's own options. */
export const applicable = <V extends Pick<Variant, 'when'>>(
  variants: readonly V[] | undefined,
  options: OptionChoice,
): V[] => (variants ?? []).filter(({ when }) => holds(when, options));

/** The panels that apply to an analysis. */
export function panelsOf({ sensitivity = {}, options: declared }: MethodInfo, spec: Spec): PanelId[] {
  const { columns = {}, assignment } = spec;
  const treated = Boolean(columns.cohort || columns.treatment || columns.group || assignment);
  const defaults = Object.fromEntries(Object.entries(declared).map(([name, { default: value }]) => [name, value]));
  const offered: Record<PanelId, unknown> = {
    trends: sensitivity.trends ?? (treated && sensitivity.trendsFrom),
    inference: sensitivity.inference,
    influence: sensitivity.influence,
    estimators: treated && sensitivity.estimators,
    placebos: treated && sensitivity.placebos,
    sweeps: applicable(sensitivity.sweeps, { ...defaults, ...spec.options }).length,
    calibration: treated && sensitivity.calibration,
  };
  return panelIds.filter((id) => offered[id]);
}
