/** Whole installs of one action, as the launches that Windows Installer would make. */
import { randomUUID } from "node:crypto";
import { ActionResult } from "../../runtime/define/action-result.js";
import { resolveAction } from "../../runtime/define/action.js";
import type { InstallEvent, Mode } from "../../runtime/define/events.js";
import type { Machine } from "../../runtime/machine/machine.js";
import { launch } from "../../runtime/run/launch.js";
import { formatLine, type Runner } from "../../runtime/run/runner.js";
import { customAction } from "../../runtime/session/custom-action.js";
import type { Session } from "../../runtime/session/session.js";
import { Store } from "../../runtime/undo/store.js";
import { UNDO_ITEM } from "../../runtime/wire/request.js";

const AN_HOUR = 3_600_000;

/** Each step throws if its launch fails, or logs a warning. */
export function productOn(machine: Machine, handler: (session: Session) => Promise<void>) {
  const definition = customAction({ timeout: AN_HOUR }, handler);
  const actions = [resolveAction({ ...definition, name: "Act", file: "actions/act.ts" })];
  const code = `{${randomUUID().toUpperCase()}}`;
  const store = new Store(machine, code);

  async function serve(mode: Mode, event: InstallEvent, items: string[]) {
    const faults: string[] = [];
    const log: Runner["log"] = (line) => {
      if (line.level === "warning" || line.level === "error") faults.push(formatLine(line));
    };
    const result = await launch(
      { machine, actions, log },
      {
        mode,
        account: "system",
        event,
        items: items.map((name) => ({ name, inputs: {} })),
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
    store,
    /** Runs the action, and leaves the install open for `rollback` or `commit`. */
    install: () => serve("deferred", "install", ["Act"]),
    /** Undoes the action, and leaves the uninstall open in the same way. */
    startUninstall: () => serve("deferred", "uninstall", [UNDO_ITEM]),
    rollback: (event: InstallEvent = "install") => serve("rollback", event, []),
    /** In a package the relay does this. */
    commit: () => void store.discardPending(),
    async uninstall() {
      await serve("deferred", "uninstall", [UNDO_ITEM]);
      store.discardPending();
    },
    hasStore: () => machine.files.stat(store.path) !== undefined,
  };
}
