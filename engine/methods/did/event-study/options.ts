import { choice, type commonOptions, flag, list, number, option, type OptionValues } from '../../../contract/options';
import { bootstrapOptions, varianceOptions } from '../../regression/declarations';
import { eventTimeOption } from '../event-timing';

export const estimatorLabels = { twfe: 'Two-way fixed effects', sunAbraham: 'Sun and Abraham' } as const;

export const options = {
  estimator: option(choice(estimatorLabels), {
    label: 'Estimator',
    help: 'Sun and Abraham estimate each cohort separately and then average, which stays valid when effects differ across cohorts.',
    default: 'twfe',
  }),
  window: option(list(number(), { minLength: 2, maxLength: 2 }), {
    label: 'Window',
    help: 'The first and last event time to report, such as −5 and 5. Time 0 is the first treated period.',
    auto: 'Every event time',
  }),
  endpoints: option(choice({ bin: 'Pool them into the ends', trim: 'Drop them' }), {
    label: 'Treated units’ rows outside the window',
    help: 'Either way they never become part of the reference by accident.',
    default: 'bin',
  }),
  reference: option(list(number({ below: 0 }), { minLength: 1 }), {
    label: 'Reference period',
    help: 'The event time or times whose effect is set to zero.',
    default: [-1],
  }),
  bands: option(flag(), {
    label: 'Simultaneous bands',
    help: 'Bands that cover all leads and lags at once.',
    default: true,
  }),
  overlay: option(flag(), {
    label: 'Plot both estimators',
    help: 'Adds a plot of the two estimators side by side.',
    default: false,
  }),
  alwaysTreated: option(choice({ drop: 'Drop', control: 'Keep as comparison units' }), {
    label: 'Units treated from the start',
    help: 'They are valid comparisons only if their effect no longer changes.',
    default: 'drop',
    advanced: true,
  }),
  eventTime: eventTimeOption,
  ...varianceOptions,
  ...bootstrapOptions,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
