import { type Equivalent, rCall, rColumns, type ScriptModel, stataCall } from '../../../contract/equivalent';
import type { Options } from './options';

export function equivalents(model: ScriptModel<Options>): Equivalent[] {
  const { transform, estimator, inference, variance } = model.options;
  const [y, ivar, tvar, gvar] = [model.name('outcome'), model.name('unit'), model.name('time'), model.cohort()];
  const stata = (options: string): string[] => [
    stataCall(
      ['lwdid', y, ...model.terms('covariates', 'Stata')],
      [`ivar(${ivar}) tvar(${tvar}) gvar(${gvar}) rolling(${transform})`, options],
    ),
  ];
  if (inference === 'collapsed') {
    const covers = ['transform', 'inference', 'variance', 'estimator', 'control', 'aggregate'];
    const columns = rColumns({ y, ivar, tvar, gvar, rolling: transform, vce: variance === 'hc3' && 'hc3' });
    return [
      { language: 'R', packages: ['lwdidR'], covers, code: [rCall('result <- lwdid', 'd', ...columns)] },
      { language: 'Stata', packages: ['lwdid'], covers, code: stata(variance === 'hc3' ? 'small vce(hc3)' : 'small') },
    ];
  }
  if (estimator === 'psm' || estimator === 'nnm') return [];
  const differences = [
    'lwdid holds the treated covariate means and the cohort sizes fixed, so its standard errors differ, and it rebases its plot at -1.',
  ];
  return [
    {
      language: 'Stata',
      packages: ['lwdid'],
      covers: ['transform', 'estimator'],
      code: stata(`method(${estimator})`),
      differences,
    },
  ];
}
