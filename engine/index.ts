// The engine as a library. Importing it also defines every task, which is what a worker thread needs.

export { findMethod, methods } from './catalogue';
export { InputError } from './contract/errors';
export type { Figure } from './contract/figure';
export type { MethodInfo } from './contract/method';
export type { Result, Row } from './contract/result';
export type { Spec } from './contract/spec';
export { type Column, type Table, tableOf } from './panel/table';
export { type RunSettings, runSpec } from './run';
export {
  mergeCalibration,
  type NumberedLaw,
  type PanelHost,
  type PanelRequest,
  runCalibrationLaws,
  runPanel,
} from './studies/sensitivity';
export { type Grid, parseGrid } from './contract/grid';
export { jointTest } from './studies/grid/joint-test';
export { type GridRun, runGrid } from './studies/grid/run';
