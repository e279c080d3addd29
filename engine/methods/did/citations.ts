import type { Citation } from '../../contract/method';

export const santAnnaZhao: Citation = {
  key: 'santanna2020',
  authors: ["Sant'Anna, Pedro H. C.", 'Zhao, Jun'],
  year: 2020,
  title: 'Doubly Robust Difference-in-Differences Estimators',
  journal: 'Journal of Econometrics',
};
