// Every area of the service. An area is an object of calls (see ../call.ts).

export { analyses } from './analyses';
export { data } from './data';
export { files } from './files';
export { items } from './items';
export { methods } from './methods';
export { project } from './project';
export { session } from './session';
