/** Reads where an author wants setup to stop. */
import { ActionResult } from "../../runtime/define/action-result.js";
import type { Action } from "../../runtime/define/action.js";
import { InputError } from "../../runtime/define/errors.js";
import { EVENTS } from "../../runtime/define/events.js";
import { STANDARD_SEQUENCE } from "../../formats/msi/standard-actions.js";
import { didYouMean } from "../project/suggest.js";
import { KILLED, type Fault } from "./interruption.js";

export interface FaultPlaces<Place = string> {
  /**
   * An action that fails once it has run, or a standard action. `replaced:NAME` is the old
   * version's, in an upgrade.
   */
  failAt?: Place;
  cancelAt?: Place;
  /** Setup dies there, with no rollback or commit of the actions. */
  killAt?: Place;
}

export const FAULT_OPTIONS = ["failAt", "cancelAt", "killAt"] as const;

const RESULTS = {
  failAt: ActionResult.Failure,
  cancelAt: ActionResult.UserExit,
  killAt: KILLED,
} as const;

export function chosenFault<Place>(
  places: FaultPlaces<Place>,
): { place: Place; result: Fault["result"] } | undefined {
  const option = FAULT_OPTIONS.find((key) => places[key]);
  return option && { place: places[option]!, result: RESULTS[option] };
}

/** Of `NAME` or `EVENT:NAME`. The `event` is that of the run in which it is meant to strike. */
export function parseFault(
  place: string,
  result: Fault["result"],
  actions: readonly Action[],
): Fault & { event?: string } {
  const [at, event] = place.split(":").reverse() as [string, string?];
  const names = [
    ...new Set(actions.filter(({ mode }) => mode !== "rollback").map(({ name }) => name)),
  ];
  if (!names.includes(at) && !STANDARD_SEQUENCE.has(at)) {
    throw new InputError(
      `There is no action named ${at} to stop at.${didYouMean(at, names)} Name a standard action or one of: ${names.join(", ")}.`,
    );
  }
  if (event !== undefined && !EVENTS.some((known) => known === event)) {
    throw new InputError(
      `Cannot stop at ${place}: ${event} is no event.${didYouMean(event, EVENTS)} Use one of: ${EVENTS.join(", ")}.`,
    );
  }
  return event === "replaced"
    ? { at, result, event: "upgrade", side: "old" }
    : { at, result, event };
}
