import type { Spec } from '../../engine';

/** A method's worked example with some changes, and the values that its R script must give. */
interface PeerCase extends Pick<Spec, 'method' | 'options' | 'columns'> {
  values: string[];
  /** Relative. */
  tolerance?: number;
}

const effect = ['effect/ATT/estimate', 'effect/ATT/se'];
const event = ['event/1/estimate', 'event/1/se', 'event/-2/estimate'];

export const peerCases: PeerCase[] = [
  { method: 'csdid', values: effect.slice(0, 1) },
  {
    method: 'csdid',
    options: { inference: 'analytic', control: 'notYet', aggregate: 'event', maxEvent: 2 },
    values: effect,
  },
  {
    method: 'csdid',
    options: { inference: 'analytic', sample: 'crossSections', estimator: 'reg' },
    columns: { cluster: '' },
    values: effect,
  },
  { method: 'csdid', options: { inference: 'jackknife' }, values: effect },
  ...['drImproved', 'dr', 'ipw', 'ipwRaw', 'reg'].map((estimator) => ({
    method: 'drdid',
    options: { estimator },
    values: effect,
    tolerance: 1e-5,
  })),
  { method: 'event-study', options: { vcov: 'CR1S' }, values: event },
  { method: 'event-study', options: { vcov: 'CR1S', estimator: 'twfe', window: [-3, 2] }, values: event },
  {
    method: 'event-study',
    options: { vcov: 'CR1S', estimator: 'twfe', window: [-3, 2], endpoints: 'trim' },
    values: event,
  },
  {
    method: 'rolling-did',
    options: { inference: 'collapsed' },
    columns: { covariates: [], cluster: '' },
    values: effect,
  },
  ...['sdid', 'sc', 'did', 'difp'].map((estimator) => ({
    method: 'sdid',
    options: { estimator, solver: 'synthdid', replications: 2 },
    values: effect.slice(0, 1),
  })),
];
