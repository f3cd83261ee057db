/** The command's exit status. */
export const Status = { done: 0, failed: 1, usage: 2 } as const;

/** A fault in the command line itself. */
export class UsageError extends Error {}
