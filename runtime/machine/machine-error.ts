const REASONS = {
  EACCES: "access is denied",
  EBUSY: "another program is using it",
  EEXIST: "it exists already",
  EIO: "the system refused",
  EISDIR: "it is a folder",
  ELOOP: "the path leads through a link that cannot be trusted. Use the real path",
  ENOENT: "it does not exist",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is a file",
  ENOTEMPTY: "it is not empty",
  EXDEV: "the destination is on another volume",
} as const;

export type MachineErrorCode = keyof typeof REASONS;

/** A file or registry call that failed. Its `code` is the one that `node:fs` would use. */
export class MachineError extends Error {
  override name = "MachineError";

  /** `detail` adds what the code does not say, such as the Win32 error or a remedy. */
  constructor(
    readonly code: MachineErrorCode,
    verb: string,
    readonly path: string,
    readonly detail?: string,
  ) {
    super(`Cannot ${verb} ${path}: ${REASONS[code]}${detail ? ` (${detail})` : ""}.`);
  }

  /** The same failure, told of the path that the author gave. */
  about(verb: string, path: string): MachineError {
    return new MachineError(this.code, verb, path, this.detail);
  }
}

export function isMachineErrorCode(code: string): code is MachineErrorCode {
  return Object.hasOwn(REASONS, code);
}
