export const ExitCode = { done: 0, convertible: 1, failed: 2 } as const;
