import {
  ActionResult,
  resultName,
  stopsInstall,
  type ActionResultName,
} from "../../runtime/action-result.js";
import type { Action } from "../../runtime/action.js";
import { fillInputs } from "../../runtime/data/inputs.js";
import type { Host, LogLine } from "../../runtime/engine/host.js";
import { launch } from "../../runtime/engine/launch.js";
import type { FakeComputer } from "../../runtime/machine/fake/index.js";
import type { Request } from "../../runtime/request.js";
import { initialProperties, valueOf } from "./properties.js";
import { differences, takeSnapshot, type MachineChange } from "./snapshot.js";

export interface RunOptions extends Pick<Host, "trap" | "tidy"> {
  computer: FakeComputer;
  properties: Readonly<Record<string, string>>;
  log(line: LogLine): void;
}

export interface RunResult {
  result: ActionResultName;
  changes: MachineChange[];
}

/** Runs one action on the fake computer, whatever its condition, and then its commit code. */
export async function runAction(action: Action, options: RunOptions): Promise<RunResult> {
  const { computer, log, trap, tidy } = options;
  const properties = initialProperties(computer, options.properties);
  const property = (name: string): string => properties.get(name) ?? "";
  const values = action.references.map((reference) => valueOf(reference, properties));
  const request: Request = {
    mode: "deferred",
    account: action.account,
    event: action.events[0]!,
    steps: [{ name: action.name, inputs: fillInputs(action, values) }],
    product: {
      code: property("ProductCode"),
      upgradeCode: property("UpgradeCode"),
      name: property("ProductName"),
      version: property("ProductVersion"),
      manufacturer: property("Manufacturer"),
    },
    store: "run",
    run: "run",
    batch: 1,
    userSid: computer.user.sid,
    perMachine: true,
    rollbackDisabled: action.mode !== "rollback",
    older: [],
    newer: "",
  };

  // An action that may fail without failing the install has still failed.
  let result: ActionResult | undefined;
  const ended: Host["ended"] = (_name, own) => {
    if (result === undefined || stopsInstall(own)) result = own;
  };
  const host: Host = {
    machine: computer.machine(action.account),
    actions: [action],
    log,
    ended,
    trap,
    tidy,
  };
  const before = takeSnapshot(computer);
  await launch(host, request);
  if (action.mode === "rollback") await launch(host, { ...request, mode: "rollback" });
  return {
    result: resultName(result ?? ActionResult.Failure),
    changes: differences(before, takeSnapshot(computer)),
  };
}
