/** Whole installs of one action, as the launches that Windows Installer would make. */
import { randomUUID } from "node:crypto";
import { ActionResult } from "../../runtime/action-result.js";
import { resolveAction } from "../../runtime/action.js";
import { customAction } from "../../runtime/definition.js";
import { formatLine, type Host } from "../../runtime/engine/host.js";
import { launch } from "../../runtime/engine/launch.js";
import type { InstallEvent, Mode } from "../../runtime/events.js";
import { Store } from "../../runtime/journal/store.js";
import type { Machine } from "../../runtime/machine/machine.js";
import { UNDO_STEP } from "../../runtime/request.js";
import type { Session } from "../../runtime/session/session.js";

const AN_HOUR = 3_600_000;

/** Each step throws if its launch fails, or logs a warning. */
export function productOn(machine: Machine, handler: (session: Session) => Promise<void>) {
  const definition = customAction({ timeout: AN_HOUR }, handler);
  const actions = [resolveAction({ ...definition, name: "Act", file: "actions/act.ts" })];
  const code = `{${randomUUID().toUpperCase()}}`;
  const store = new Store(machine, code);

  async function serve(mode: Mode, event: InstallEvent, steps: string[]) {
    const faults: string[] = [];
    const log: Host["log"] = (line) => {
      if (line.level === "warning" || line.level === "error") faults.push(formatLine(line));
    };
    const result = await launch(
      { machine, actions, log },
      {
        mode,
        account: "system",
        event,
        steps: steps.map((name) => ({ name, inputs: {} })),
        product: { code, upgradeCode: "", name: "Sample", version: "1.0.0", manufacturer: "" },
        store: code,
        run: event,
        batch: 1,
        userSid: "",
        uiLevel: 2,
        perMachine: true,
        rollbackDisabled: false,
        older: [],
        newer: "",
      },
    );
    if (result !== ActionResult.Success || faults.length > 0) {
      throw new Error(`The ${mode} launch of the ${event} gave ${result}.\n${faults.join("\n")}`);
    }
  }

  return {
    /** Runs the action, and leaves the install open for `rollback` or `commit`. */
    install: () => serve("deferred", "install", ["Act"]),
    rollback: () => serve("rollback", "install", []),
    /** In a package the relay does this. */
    commit: () => void store.discardPending(),
    async uninstall() {
      await serve("deferred", "uninstall", [UNDO_STEP]);
      store.discardPending();
    },
    hasStore: () => machine.files.stat(store.path) !== undefined,
  };
}
