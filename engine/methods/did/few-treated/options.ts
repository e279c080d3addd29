import { choice, flag, integer, number, option } from '../../../contract/options';
import { panelRoles, role, type RoleSet, treatmentRoles } from '../../../contract/roles';

export const roles = {
  ...panelRoles,
  unit: {
    ...role.unit,
    label: 'Group',
    help: 'The level at which treatment is assigned, such as the state. Rows may be its means or its people.',
  },
  ...treatmentRoles,
  size: {
    label: 'Group size',
    help: 'How many people stand behind each row’s mean. It models the variance and leaves the estimate alone. Not for rows of individuals.',
    accepts: 'number',
  },
  covariates: role.covariates,
  weights: role.weights,
  varianceCovariates: {
    label: 'Other drivers of the variance',
    help: 'Their group means join size in the model for the variance.',
    accepts: 'any',
    many: true,
    advanced: true,
  },
} as const satisfies RoleSet;

export const options = {
  null: option(number(), { label: 'Effect under the null', help: 'The value that every p-value tests.', default: 0 }),
  reweight: option(choice({ none: 'No', sd: 'By inverse standard deviation', variance: 'By inverse variance' }), {
    label: 'Add a reweighted estimate',
    help: 'Gives noisy groups less weight. Inverse variance is the efficient choice. Needs one adoption date.',
    default: 'none',
  }),
  endOfSample: option(flag(), {
    label: 'Add the end-of-sample test',
    help: 'Compares the treated periods with blocks of earlier ones. It needs many stable earlier periods and one adoption date, but no model for the variance.',
    default: false,
  }),
  draws: option(integer({ min: 1, max: 1e7 }), {
    label: 'Draws',
    help: 'Resampling draws. Conley-Taber lists every assignment when there are no more than this.',
    default: 9999,
    advanced: true,
  }),
};

export const procedureLabels = {
  fermanPinto: 'Ferman-Pinto',
  residualBootstrap: 'Residual bootstrap, uncorrected',
  conleyTaber: 'Conley-Taber',
  cluster: 'Clustered (CR1S)',
  donaldLang: 'Donald-Lang',
  reweighted: 'Reweighted estimate',
  endOfSample: 'End-of-sample test',
};
