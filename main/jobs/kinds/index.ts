// Every kind of job, by the name that `app.jobs.run` takes.

export { analysis, example, panelOutline } from './analysis';
export { exportFile, linkedFolder, replication, scripts } from './exports';
export * from './data';
export { sensitivityPanel } from './sensitivity';
export { gridCells, gridJointTest, gridKeys } from './grids';
export { gridShard, jobArray } from './job-arrays';
export { calibrationShards } from './calibration-shards';
