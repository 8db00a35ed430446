export { Binding } from './binding.js';
export { type Companion, Publisher, type Stage, type StageMode } from './publisher.js';
export type { ScratchContent } from './staging.js';
