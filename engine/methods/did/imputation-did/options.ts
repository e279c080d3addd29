import { choice, type commonOptions, integer, number, option, type OptionValues } from '../../../contract/options';
import { eventTimeOption } from '../event-timing';

export const varianceLabels = { bjs: 'Borusyak, Jaravel and Spiess', gardner: 'Gardner’s two-stage' } as const;

export const options = {
  variance: option(choice(varianceLabels), {
    label: 'Standard errors',
    help: 'The estimates are the same. Gardner’s errors count differences between cohorts’ effects as noise, and are usually larger.',
    default: 'bjs',
  }),
  horizons: option(number({ min: 0 }), {
    label: 'Last event time shown',
    help: 'The overall average still uses every treated row.',
    auto: 'All',
  }),
  leads: option(integer({ min: 0 }), {
    label: 'Leads',
    help: 'How many periods before treatment are tested for a trend; 0 for no test.',
    auto: '3, or as many as the data allow',
  }),
  eventTime: eventTimeOption,
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
