/** The parameters of `load_window`, which both renderings of a template know. */
export const LOAD_WINDOW_PARAMETERS = ['column', 'lookback?', 'stored_as?'];
