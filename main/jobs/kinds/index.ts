// Every kind of job, by the name that `app.jobs.run` takes.

export { analysis, example, panelOutline } from './analysis';
export { importFile } from './data';
export { exportFile, linkedFolder, replication, scripts } from './exports';
