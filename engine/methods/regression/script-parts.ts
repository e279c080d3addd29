import { type Piece, rSum, type ScriptModel } from '../../contract/equivalent';
import { defaultDf, type DfRule, type VarianceType } from '../../inference/linear/variance';
import type { VarianceRequest } from './variance-choice';

// What the R and Stata calls of the methods built on least squares share.

export type LinearModel = ScriptModel<VarianceRequest & { readonly singletons?: 'drop' | 'keep' }>;

export interface Layout {
  readonly effects: readonly string[];
  readonly clusters: readonly string[];
  readonly vcov: VarianceType;
  readonly df: DfRule;
}

export const VARIANCE_OPTIONS = ['vcov', 'df', 'workingModel', 'fixedEffectsDf', 'singletons'];

/** `usual` is the method's variance when there is one cluster column. */
export function layoutOf(model: LinearModel, usual: VarianceType = 'CR2'): Layout {
  const clusters = model.names(model.has('cluster') ? 'cluster' : 'unit');
  const vcov = model.options.vcov ?? (['HC1', usual, 'CR1S'] as const)[clusters.length];
  const effects = (model.result.fixedEffects ?? []).map((name) => model.column(name));
  return { effects, clusters, vcov, df: model.options.df ?? defaultDf(vcov) };
}

/** Whether fixest and reghdfe have this variance. */
export const isUsual = ({ vcov, df }: Layout): boolean =>
  ['iid', 'HC1', 'CR1S'].includes(vcov) && df === defaultDf(vcov);

export const otherErrors = (layout: Layout, program: string): Piece =>
  !isUsual(layout) &&
  `${program} gives the same estimates, but with CR1S standard errors and its own degrees of freedom.`;

export const rEffects = ({ effects }: Layout): string[] => effects.map((name) => `factor(${name})`);

/** The arguments of a fixest call that follow the formula. */
export function fixestArguments(model: LinearModel, { clusters, vcov }: Layout): Piece[] {
  return [
    'data = d',
    model.has('weights') && `weights = ~${model.name('weights')}`,
    vcov === 'iid' ? 'vcov = "iid"' : vcov === 'HC1' ? 'vcov = "hetero"' : `cluster = ~${rSum(clusters)}`,
    model.options.fixedEffectsDf === 'full' && 'ssc = ssc(K.fixef = "full")',
    `fixef.rm = "${model.options.singletons === 'keep' ? 'none' : 'singletons'}"`,
  ];
}

export const fixestEffects = ({ effects }: Layout): string => (effects.length ? ` | ${rSum(effects)}` : '');

export function reghdfeOptions({ options }: LinearModel, { effects, clusters, vcov }: Layout): Piece[] {
  return [
    effects.length ? `absorb(${effects.join(' ')})` : 'noabsorb',
    vcov !== 'iid' && (vcov === 'HC1' ? 'vce(robust)' : `vce(cluster ${clusters.join(' ')})`),
    options.singletons === 'keep' && 'keepsingletons',
    options.fixedEffectsDf === 'full' && 'dofadjustments(pairwise)',
  ];
}
