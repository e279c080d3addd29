import { choice, type commonOptions, option, type OptionValues } from '../../../contract/options';
import { designOptions, placeboStarts, treatedUnits } from '../options';
import { varianceOptions } from '../prediction';

export const modelLabels = {
  full: 'Scale and trend',
  scale: 'Scale only',
  trend: 'Trend only',
  did: 'Plain DiD',
};

export const options = {
  model: option(choice(modelLabels), {
    label: 'Model',
    help: 'How the control average may be adjusted to fit the treated unit. Every model has an intercept.',
    default: 'full',
  }),
  ...varianceOptions,
  ...designOptions,
  placeboStarts,
  treatedUnits,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
export type ModelName = Options['model'];
