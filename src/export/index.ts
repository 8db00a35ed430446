export { airflowFiles } from './airflow.js';
export { plainName } from './names.js';
export { powerBiFiles } from './powerbi/files.js';
export { type MachineSettings, stepFunctionsFiles } from './step-functions.js';
export type { Pipeline } from './task-command.js';
export { type ExportedFile, filesToWrite, writeExport } from './write.js';
