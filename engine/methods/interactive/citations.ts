import type { Citation } from '../../contract/method';

export const bai: Citation = {
  key: 'bai2009',
  authors: ['Bai, Jushan'],
  year: 2009,
  title: 'Panel Data Models with Interactive Fixed Effects',
  journal: 'Econometrica',
};

export const czarnowskeStammann: Citation = {
  key: 'czarnowske2026',
  authors: ['Czarnowske, Daniel', 'Stammann, Amrei'],
  year: 2026,
  title: 'Inference in Unbalanced Panel Data Models with Interactive Fixed Effects',
};
