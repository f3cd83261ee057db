/** A scheduled task. `security` is its access list in SDDL. */
export interface StoredTask {
  xml: string;
  security?: string;
}

/** Task Scheduler. A path reads `\Acme\Sync`, in any letter case. */
export interface TaskStore {
  /** The XML is Task Scheduler's own wording, not what was put. */
  get(path: string): StoredTask | undefined;
  /** The folder must exist. Without `security`, a task that is replaced keeps its access list. */
  put(path: string, task: StoredTask): void;
  delete(path: string): void;
  hasFolder(path: string): boolean;
  makeFolder(path: string): void;
  /** False if it is not empty. */
  deleteFolder(path: string): boolean;
}

/** The folders that hold a path, outermost first, without the root. */
export function taskFoldersAbove(path: string): string[] {
  const names = path.split("\\");
  return names.slice(2).map((_, index) => names.slice(0, index + 2).join("\\"));
}

const PASSWORD_LOGON = /(?<=<LogonType>)\s*(?:InteractiveTokenOr)?Password\s*(?=<)/;

export const needsPassword = (xml: string): boolean => PASSWORD_LOGON.test(xml);

/** Nobody can read a stored password, so such a task can come back only for a logged-on user. */
export const withoutPassword = (xml: string): string =>
  xml.replace(PASSWORD_LOGON, "InteractiveToken");
