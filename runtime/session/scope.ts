import type { Workbench } from "../journal/change.js";
import type { Edit } from "../journal/reverter.js";
import type { Machine } from "../machine/machine.js";

/** What the parts of one session share. */
export interface Scope {
  /** Throws once the handler has ended, so that stray work cannot slip past the journal. */
  machine(): Machine;
  bench(edit?: Edit): Workbench;
  signal: AbortSignal;
  log(text: string): void;
  warn(text: string): void;
  /** Makes the handler wait for work that it did not await. */
  track(work: Promise<unknown>): void;
}
