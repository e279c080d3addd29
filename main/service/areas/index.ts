// Every area of the service. An area is an object of calls (see ../call.ts).

export { analyses } from './analyses';
export { data } from './data';
export { exporting } from './exporting';
export { files } from './files';
export { grids } from './grids';
export { items } from './items';
export { jobArrays } from './job-arrays';
export { links } from './links';
export { methods } from './methods';
export { project } from './project';
export { replication } from './replication';
export { reports } from './reports';
export { sensitivity } from './sensitivity';
export { session } from './session';
export { tables } from './tables';
