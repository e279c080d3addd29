import type { Citation, TableInfo } from '../../contract/method';

/** The tables that the family shares. */
export const familyTables = {
  effect: { title: 'Average effect on the treated', term: 'Effect' },
  byUnit: { title: 'Effect by treated unit', term: 'Unit' },
  unitWeights: { title: 'Donor weights', term: 'Donor', fields: { estimate: 'Weight' }, secondary: true },
  path: { title: 'Observed and counterfactual', term: 'Period', fields: { gap: 'Gap' }, secondary: true },
  placebo: {
    title: 'Placebos in time',
    term: 'Pretended start',
    note: 'Only periods before the true start are used. Each p-value is two-sided and tests no effect.',
  },
} as const satisfies Record<string, TableInfo>;

export const checkTables = {
  placeboSpace: {
    title: 'Placebos in space',
    term: 'Donor',
    fields: { preRmse: 'RMSE before', ratio: 'RMSE after / before', kept: 'Kept', cause: 'Why not fitted' },
    secondary: true,
  },
  placeboHeldOut: {
    title: 'Held-out placebos',
    term: 'Donor',
    fields: { heldOutRmse: 'Held-out RMSE', ratio: 'Ratio' },
    note: 'The ratio is the mean squared gap after treatment over that in the held-out and treated periods together.',
    secondary: true,
  },
  leaveOneOut: { title: 'Leaving one donor out', term: 'Without', fields: { preRmse: 'RMSE before' }, secondary: true },
} as const satisfies Record<string, TableInfo>;

export const backdatedTable = {
  title: 'Placebos in time',
  term: 'Pretended start',
  fields: { mse: 'Mean squared gap', mseOls: 'The same, unconstrained' },
  note: 'Fitted before each start, and judged from there up to the true start.',
} as const satisfies TableInfo;

export const checkTests = {
  title: 'Tests',
  term: 'Test',
  terms: { placeboSpace: 'Placebos in space (RMSE ratio)', placeboHeldOut: 'Held-out placebos (MSE ratio)' },
  fields: { smallestP: 'Smallest possible p' },
} as const satisfies TableInfo;

export const fitScalars = {
  preRmse: 'RMSE before treatment',
  rSquared: 'R² before treatment',
  percentEffect: 'Effect, % of counterfactual',
  donors: 'Donors',
};

const abadie = ['Abadie, Alberto', 'Diamond, Alexis', 'Hainmueller, Jens'];

export const citations = {
  abadie2010: {
    key: 'abadie2010synthetic',
    authors: abadie,
    year: 2010,
    title:
      "Synthetic Control Methods for Comparative Case Studies: Estimating the Effect of California's Tobacco Control Program",
    journal: 'Journal of the American Statistical Association',
  },
  abadie2015: {
    key: 'abadie2015comparative',
    authors: abadie,
    year: 2015,
    title: 'Comparative Politics and the Synthetic Control Method',
    journal: 'American Journal of Political Science',
  },
  li2018: {
    key: 'li2018essays',
    authors: ['Li, Kathleen T.'],
    year: 2018,
    title: 'Three Essays on the Estimation of Average Treatment Effects in Quasi-Experimental Panel Data',
    journal: 'Doctoral dissertation, University of Pennsylvania',
  },
  fermanPinto: {
    key: 'ferman2019inference',
    authors: ['Ferman, Bruno', 'Pinto, Cristine'],
    year: 2019,
    title: 'Inference in Differences-in-Differences with Few Treated Groups and Heteroskedasticity',
    journal: 'Review of Economics and Statistics',
  },
} as const satisfies Record<string, Citation>;
