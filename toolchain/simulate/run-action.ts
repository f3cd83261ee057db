import { stopsInstall, ActionResult, type ActionResultName } from "../../runtime/action-result.js";
import type { Action } from "../../runtime/action.js";
import { isRemoval, type InstallEvent } from "../../runtime/events.js";
import { msiexec, type World } from "./msiexec.js";
import { makePackage, type PackageSource } from "./package.js";
import { installFiles } from "./product-files.js";
import { RunValues, type Properties } from "./properties.js";
import { differences, takeSnapshot, type MachineChange } from "./snapshot.js";
import { Timeline } from "./timeline.js";

export interface RunOptions extends World {
  /** The rest of the project: its files are put in place first, and stay. */
  source?: Partial<PackageSource>;
  properties?: Properties;
  /** Default: the first of the action's `on`. */
  event?: InstallEvent;
}

export interface RunResult {
  /** The action's own, whatever `onError` makes of it. */
  result: ActionResultName;
  log: string[];
  changes: MachineChange[];
}

/**
 * Runs one action through its own rows, whatever its condition and its events. At removal, an action
 * that does not run then is undone instead, if an earlier run has left its record on the computer.
 */
export async function runAction(action: Action, options: RunOptions): Promise<RunResult> {
  const { computer, source, event = action.events[0]! } = options;
  const events = isRemoval(event) && !action.events.some(isRemoval) ? action.events : [event];
  const always = {
    ...action,
    events,
    options: { ...action.options, condition: undefined, after: undefined, before: undefined },
  };
  // The other actions must not seem to have been dropped, or a kept computer would lose their work.
  const others = (source?.actions ?? []).filter(({ name }) => name !== action.name);
  const never = others.map((other) => ({
    ...other,
    options: { permanent: other.options.permanent, condition: "0" },
  }));
  const subject = makePackage({ ...source, actions: [always, ...never], files: {} }, 1);
  const properties = { ...(action.mode === "rollback" && { CA_FAIL: "1" }), ...options.properties };

  const folder = new RunValues(computer, subject, event, properties).property("INSTALLDIR");
  installFiles({ sandbox: computer.disk.sandbox, folder }, { ...subject, files: source?.files });
  const before = takeSnapshot(computer);
  const timeline = new Timeline();
  const other =
    event === "upgrade" || event === "replaced" ? makePackage({ actions: [] }, 0) : undefined;
  const overall = await msiexec(options, { subject, event, properties, timeline, other });

  const own = timeline.steps.filter(
    (step) =>
      step.action === action.name && (step.phase === "rollback") === (action.mode === "rollback"),
  );
  const results = own.flatMap((step) => step.result ?? []);
  const result =
    results.find((name) => stopsInstall(ActionResult[name])) ??
    results[0] ??
    (stopsInstall(overall) ? "Failure" : "Success");
  return { result, log: timeline.log, changes: differences(before, takeSnapshot(computer)) };
}
