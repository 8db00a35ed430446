export const EXIT = { success: 0, nodeFailed: 1, couldNotStart: 2, interrupted: 130 } as const;
