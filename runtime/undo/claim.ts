import type { Change } from "./change.js";
import type { InstallEvent } from "../define/events.js";
import { overlap, type PlacedEdit } from "./reverter.js";

/** The call of a ready operation, or of a resource's `set`, that made a claim. */
export interface OperationCall {
  operation: string;
  /** What it was called for: a PATH entry, a shortcut, a file. */
  subject: string;
  /** The event of that run, if the action had read `session.event`, so that the call may hang on it. */
  when?: InstallEvent;
  /** The action did nothing else between reading the event and this call. */
  next?: boolean;
  /** An inner operation made it, whose calls add up. It stays while the outer call is repeated. */
  adds?: boolean;
  /** The action's inputs that were not empty, on any of which the call may hang. */
  given?: readonly string[];
}

/**
 * One change to one target, and who wants it. A target's claims, oldest first, are its history, and
 * include copies of other products' claims that ours lie on.
 *
 * A claim that nobody holds is undone as soon as no later one needs it.
 */
export type Claim = Change & {
  /** The same in every product's copy. */
  id: string;
  /** Microseconds since 1970, which order the claims of all products. */
  at: number;
  /** The action that holds it. A copy has none, and neither has a claim that was given up. */
  holder?: string;
  /** It is held for ever. */
  permanent?: boolean;
  /** It was given up, and we have yet to undo it. */
  due?: boolean;
  /** Undoing it failed, so every later run tries again. */
  stuck?: boolean;
  /** Nobody changed the target between the claim below and this one. */
  follows?: boolean;
  /** With these it claims some places in the target. Without them, all of it. */
  edits?: PlacedEdit[];
  call?: OperationCall;
  /** The action's commit code made it. */
  commit?: boolean;
  /** The date that we left on a file. */
  modified?: string;
  /** The kept code that defines its resource or its reverter. */
  code?: string;
};

/** Whether a claim needs an earlier edit to stay. */
export function wants(claim: Claim, edit: PlacedEdit): boolean {
  return claim.edits?.some((own) => overlap(own, edit)) ?? true;
}

/** The edits that can still be taken out. */
export const madeEdits = (claim: Claim): PlacedEdit[] =>
  claim.edits?.filter((edit) => edit.data !== undefined) ?? [];

export const isTree = (claim: Claim): boolean =>
  claim.kind === "path" && claim.before?.as === "moved";

/** The names of the files that it needs in the record's folder. */
export function blobsOf(claim: Claim): string[] {
  const { before, content } = claim.kind === "path" ? claim : ({} as never);
  const names = [before && "blob" in before ? before.blob : undefined, content, claim.code];
  return names.filter((name) => name !== undefined);
}
