import type { Installer } from "../installer/installer.js";
import type { Workbench } from "../journal/change.js";
import type { Edit } from "../journal/reverter.js";
import type { Machine } from "../machine/machine.js";

/** What the parts of one session share. */
export interface Scope {
  /** Throws once the handler has ended, so that stray work cannot slip past the journal. */
  machine(): Machine;
  bench(edit?: Edit): Workbench;
  /** Throws unless this is a Type 1 action. `member` is what the author called. */
  installer(member: string): Installer;
  /** The same, and throws unless the action is immediate. */
  live(member: string): Installer;
  /** Keeps the time that the user takes from counting towards the timeout. */
  untimed<Result>(wait: () => Result): Result;
  redact(text: string): string;
  signal: AbortSignal;
  log(text: string): void;
  warn(text: string): void;
  /** Makes the handler wait for work that it did not await. */
  track(work: Promise<unknown>): void;
}
