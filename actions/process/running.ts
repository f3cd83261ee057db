/** What `closePrograms` asks of a machine. */

export interface Running {
  pid: number;
  /** The process that started it. */
  parent: number;
  path: string;
  /** A SID. */
  user?: string;
  /** Its Remote Desktop session. */
  logon?: number;
  /** The service manager started it. */
  isService: boolean;
  isAlive(): boolean;
  /** False if this account may not. */
  end(): boolean;
}

export interface RunningPrograms {
  /** With links followed and short names made long. */
  realPath(path: string): string;
  /** `hidden` has the file names of the processes, services aside, that this account may not look at. */
  find(matches: (path: string) => boolean): { found: Running[]; hidden: string[] };
  /** Asks them to close, for at most so long. False if the question reached none of them. */
  ask(processes: readonly Running[], milliseconds: number): boolean;
  isInUse(path: string): boolean;
  /** Resolves when `isDone` holds, or the time is up. */
  until(isDone: () => boolean, milliseconds: number): Promise<void>;
  release(): void;
}
