import {
  type Equivalent,
  rCall,
  rColumns,
  rSum,
  type ScriptModel,
  stataCall,
  stataWeight,
} from '../../../contract/equivalent';

export function equivalents(model: ScriptModel<object>): Equivalent[] {
  const [outcome, unit, time, treatment] = [
    model.name('outcome'),
    model.name('unit'),
    model.name('time'),
    model.treatment(),
  ];
  const formula = `${outcome} ~ ${rSum([treatment, ...model.terms('covariates', 'R')])}`;
  const variables = [outcome, treatment, ...model.terms('covariates', 'Stata'), stataWeight(model)];
  return [
    {
      language: 'R',
      packages: ['bacondecomp'],
      covers: ['level'],
      code: [rCall('result <- bacon', formula, 'data = d', ...rColumns({ id_var: unit, time_var: time }))],
      differences: [
        model.has('covariates') &&
          'It scales the weights of the pairs to add up to 1, and reports the within share apart.',
      ],
    },
    {
      language: 'Stata',
      packages: ['bacondecomp'],
      covers: ['level'],
      code: [
        `xtset ${unit} ${time}`,
        stataCall(['bacondecomp', ...variables], [!model.has('covariates') && 'ddetail']),
      ],
    },
  ];
}
