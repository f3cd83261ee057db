/** A call of the DLL by an action's own name: an immediate action, or one that is wired by hand. */
import { ActionResult, resultName } from "../action-result.js";
import { isVital, type Action } from "../action.js";
import { fillInputs } from "../data/inputs.js";
import { InputError } from "../errors.js";
import type { InstallEvent } from "../events.js";
import { parseByHand } from "../host/by-hand.js";
import { RunMode, type Installer } from "../installer/installer.js";
import { OLDER_PROPERTY } from "../wire.js";
import { uiLevelOf, type Request } from "../request.js";
import type { Host } from "./host.js";
import { invoke, SLACK_MS } from "./invoke.js";
import { launch, type Resumption } from "./launch.js";
import { Logger } from "./logger.js";

export const ENTRY_SWITCH = "--entry ";

/** As the plan's own rows work it out. */
function eventOf(property: (name: string) => string): InstallEvent {
  if (property("REMOVE").toUpperCase() === "ALL")
    return property("UPGRADINGPRODUCTCODE") ? "replaced" : "uninstall";
  if (property("Installed")) return property("REINSTALL") ? "repair" : "modify";
  return property(OLDER_PROPERTY) || property("WIX_UPGRADE_DETECTED") ? "upgrade" : "install";
}

/** Outside the script, the session itself gives the inputs and the product's facts. */
function requestFromSession(installer: Installer, action: Action): Request {
  const property = (name: string): string => installer.getProperty(name);
  const values = action.references.map((reference) => installer.format(reference));
  return {
    ...parseByHand(action.name, [action]),
    event: eventOf(property),
    steps: [{ name: action.name, inputs: fillInputs(action, values) }],
    product: {
      code: property("ProductCode"),
      upgradeCode: property("UpgradeCode"),
      name: property("ProductName"),
      version: property("ProductVersion"),
      manufacturer: property("Manufacturer"),
    },
    userSid: property("UserSID"),
    perMachine: property("ALLUSERS") !== "",
    uiLevel: uiLevelOf(property("UILevel")),
  };
}

/** An immediate action can read any property, also one that is another action's secret. */
function learnSecrets({ actions, installer, secrets }: Host): void {
  for (const action of actions.filter(({ fields }) => fields.some((field) => field.secret))) {
    secrets?.learn(
      action,
      fillInputs(
        action,
        action.references.map((text) => installer!.format(text)),
      ),
    );
  }
}

function refuseChange(): never {
  throw new InputError(
    "an immediate action has no rollback and may not be elevated, so it cannot change the machine. " +
      "Do that in a deferred action.",
  );
}

async function runImmediate(
  host: Host,
  request: Request,
  action: Action,
  resumption?: Resumption,
): Promise<ActionResult> {
  const logger = new Logger(host, action.name);
  let result: ActionResult = ActionResult.Failure;
  if (resumption) {
    logger.error(`the host ${resumption.cause}.`);
  } else {
    host.checkpoint?.("immediate", action.timeout + SLACK_MS);
    learnSecrets(host);
    logger.write("status", "started (immediate)");
    const call = { inputs: request.steps[0]!.inputs, state: {} };
    const { handler } = action;
    const invocation = {
      action,
      handler,
      mode: "immediate",
      call,
      bench: refuseChange,
      saveState: refuseChange,
    } as const;
    ({ result } = await invoke(host, request, invocation));
  }
  logger.write("status", `ended: ${resultName(result)}`);
  return result === ActionResult.Failure && !isVital(action, request.event)
    ? ActionResult.Success
    : result;
}

export function runEntry(
  host: Host & { installer: Installer },
  name: string,
  resumption?: Resumption,
): Promise<ActionResult> {
  const { installer, actions } = host;
  const action = actions.find((candidate) => candidate.name === name)!;
  const inScript = [RunMode.scheduled, RunMode.rollback, RunMode.commit].some((mode) =>
    installer.getMode(mode),
  );
  if (action.mode === "immediate") {
    if (!inScript)
      return runImmediate(host, requestFromSession(installer, action), action, resumption);
    throw new InputError(
      `${name} is an immediate action, and its row is deferred. Make the row immediate.`,
    );
  }
  // The author's row decides the phase, so the handler runs now whatever `execute` says.
  const now: Action = { ...action, mode: "deferred" };
  const all = actions.map((other) => (other === action ? now : other));
  const request = inScript
    ? {
        ...parseByHand(`${name} ${installer.getProperty("CustomActionData")}`, all),
        userSid: installer.getProperty("UserSID"),
      }
    : requestFromSession(installer, now);
  return launch({ ...host, actions: all }, { ...request, run: name }, resumption);
}
