export { Baseline } from './baseline.js';
export { describeInputs, INPUTS_KEY, inputsOf } from './inputs.js';
export { type Json, list, object, toManifestValue } from './json.js';
export { stateMethods } from './methods.js';
