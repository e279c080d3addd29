// One line for each method.
export { csdid } from './did/csdid';
export { drdid } from './did/drdid';
export { honestDid } from './did/honest-did';
export { regression } from './regression/regression';
export { eventStudy } from './did/event-study';
export { imputationDid } from './did/imputation-did';
