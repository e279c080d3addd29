import { choice, flag, integer, list, number, option, type OptionValues, period, text } from '../../contract/options';
import type { Procedure } from '../../contract/sensitivity';
import type { OptionChoice } from '../../contract/spec';

/** The window and the donor pool. */
export const poolOptions = {
  firstPeriod: option(period(), {
    label: 'First period',
    help: 'Earlier periods are not used.',
    auto: 'Earliest',
    advanced: true,
  }),
  lastPeriod: option(period(), {
    label: 'Last period',
    help: 'Later periods are not used.',
    auto: 'Latest',
    advanced: true,
  }),
  donors: option(list(text('unit')), {
    label: 'Donor pool',
    help: 'The only never-treated units that may serve as controls.',
    auto: 'All never-treated units',
  }),
  exclude: option(list(text('unit')), {
    label: 'Exclude units',
    help: 'Units to leave out, such as those hit by a similar policy or by spillovers.',
    auto: 'None',
  }),
};

export const designOptions = {
  ...poolOptions,
  incomplete: option(choice({ refuse: 'Stop and name them', dropUnits: 'Drop those units' }), {
    label: 'Units with holes',
    help: 'What to do with units that lack a row or a value inside the window.',
    default: 'refuse',
    advanced: true,
  }),
};

export type PoolOptions = OptionValues<typeof poolOptions>;
export type DesignOptions = OptionValues<typeof designOptions>;

export const nullEffect = option(number(), {
  label: 'Effect under the null',
  help: 'The p-values test this value.',
  default: 0,
  advanced: true,
});

export const treatedUnits = option(choice({ separate: 'Fit each on its own', average: 'Fit their average' }), {
  label: 'Several treated units',
  help: 'Separate fits give each unit an interval, but none for their mean. The average needs one adoption date.',
  default: 'separate',
  advanced: true,
});

export const placeboStarts = option(list(period()), {
  label: 'Placebo dates',
  help: 'Pretend that treatment began in each of these earlier periods. An effect found there is a bad sign.',
  auto: 'None',
});

export const placeboFitLimit = option(number({ above: 0 }), {
  label: 'Drop badly fitted placebos',
  help: "Keep a placebo only if its pre-treatment mean squared gap is at most this multiple of the treated unit's.",
  auto: 'Keep all',
  when: { placeboInSpace: [true] },
  advanced: true,
});

/** The checks that refit with the donors in other parts; `on` is their default. */
export const donorChecks = (on: boolean): typeof checks => ({
  ...checks,
  placeboInSpace: { ...checks.placeboInSpace, default: on },
  leaveOneOut: { ...checks.leaveOneOut, default: on },
});

const checks = {
  placeboInSpace: option(flag(), {
    label: 'Placebos in space',
    help: "Treat each donor in turn, and rank the treated unit's gap among theirs.",
    default: true,
  }),
  leaveOneOut: option(flag(), {
    label: 'Leave one donor out',
    help: 'Refit without each donor that is used, to see whether one of them drives the result.',
    default: true,
  }),
  heldOutPeriods: option(integer({ min: 0 }), {
    label: 'Held-out placebo periods',
    help:
      'Adds a placebo test that stays fair when units differ in noise: the weights are fitted without this many ' +
      'of the last pre-treatment periods, which then measure the noise. 0 leaves it out.',
    default: 0,
    advanced: true,
  }),
};

/** Options under which a method with `donorChecks` computes its estimate and little else. */
export const withoutChecks = { placeboInSpace: false, leaveOneOut: false, heldOutPeriods: 0, placeboStarts: [] };

/** The permutation tests of `donorChecks`, for the dashboard. `others` turn off the method's own inference. */
export const placeboProcedures = (others: OptionChoice = {}): Procedure[] => [
  {
    label: 'Placebos in space',
    options: { ...others, ...withoutChecks, placeboInSpace: true },
    row: { table: 'tests', term: 'placeboSpace' },
    needs: 'alikeClusters',
  },
  {
    label: 'Placebos with 3 held-out periods',
    options: { ...others, ...withoutChecks, heldOutPeriods: 3 },
    row: { table: 'tests', term: 'placeboHeldOut' },
    needs: 'modelledVariance',
  },
];
