export { type ProjectLayout, readLayout } from '../../workspace/index.js';
export { addModel, type ModelTrial, tryModel } from './models.js';
export { type Failure, failureOf } from './outcome.js';
export { columnsOfNode, type RowTrace, storedRows, traceRow } from './rows.js';
export { approveRule, previewRules, removeRule, saveRule } from './rules.js';
export {
  type EditableNode,
  type EditableRule,
  type Editing,
  type FileLine,
  type Known,
  type ProjectState,
  readWithoutWarehouse,
  readWithWarehouse,
} from './state.js';
export { type OpenFile, openFile, saveFile, type Trial, tryFiles } from './text-files.js';
