/** Runs a package's sequence as Windows Installer does. */
import { ActionResult, stopsInstall } from "../../runtime/action-result.js";
import type { Action } from "../../runtime/action.js";
import type { Inputs } from "../../runtime/data/inputs.js";
import type { Host, LogLine } from "../../runtime/engine/host.js";
import { launch } from "../../runtime/engine/launch.js";
import { Logger } from "../../runtime/engine/logger.js";
import { InputError } from "../../runtime/errors.js";
import { isRemoval, type Account, type InstallEvent, type Mode } from "../../runtime/events.js";
import { Store } from "../../runtime/journal/store.js";
import type { FakeComputer } from "../../runtime/machine/fake/index.js";
import { BATCH_SWITCH, parseBatch, parseTicket, type Ticket } from "../../runtime/wire.js";
import { evaluate } from "../condition/evaluate.js";
import { format } from "../formatted/format.js";
import { isInScript, Type, type Row } from "../plan/rows.js";
import { REMOVE_EXISTING_PRODUCTS } from "../plan/standard-actions.js";
import { UPGRADE_PROPERTY, type SimulatedPackage } from "./package.js";
import { installFiles, removeFiles } from "./product-files.js";
import { RunValues, type Properties } from "./properties.js";
import { Outcome, Script } from "./script.js";
import type { Timeline } from "./timeline.js";

/** Less the path of the exe, which goes before the arguments. */
const COMMAND_LINE_LIMIT = 32_767 - 50;
const MODES: Record<number, Mode> = {
  [Type.deferred]: "deferred",
  [Type.rollback]: "rollback",
  [Type.commit]: "commit",
};

/** Makes an install end at an action: one of the author's, once it has run, or a standard one. */
export interface Fault {
  at: string;
  result: typeof ActionResult.Failure | typeof ActionResult.UserExit;
  /** It ends the install even under `onError: "continue"`. */
  fatal?: boolean;
}

/** What stays the same from run to run. */
export interface World extends Pick<Host, "trap" | "tidy"> {
  computer: FakeComputer;
  /** Hears each line as it is written. */
  onLog?(line: LogLine): void;
}

export interface RunRequest {
  subject: SimulatedPackage;
  event: InstallEvent;
  properties: Properties;
  timeline: Timeline;
  /** The other side of an upgrade. */
  other?: SimulatedPackage;
  fault?: Fault;
}

function withFault(action: Action, { at, result, fatal }: Fault): Action {
  if (action.name !== at) return action;
  const handler: Action["handler"] = async (session) => {
    await action.handler(session);
    if (result === ActionResult.UserExit) return result;
    throw new InputError("it is failed on purpose.");
  };
  return {
    ...action,
    handler,
    options: fatal ? { ...action.options, onError: "fail" } : action.options,
  };
}

class Run {
  readonly values: RunValues;
  readonly outcome: Outcome;
  readonly #script: Script;
  readonly #actions: readonly Action[];
  readonly #due = new Set<string>();
  readonly #inputs = new Map<string, Inputs>();
  /** What each launch leaves for its relay. */
  readonly #reports = new Map<string, ActionResult>();
  #nested?: Run;

  constructor(
    private readonly world: World,
    private readonly request: RunRequest,
    parent?: Outcome,
  ) {
    const { subject, event, properties, other, fault } = request;
    const codeProperty = event === "replaced" ? "UPGRADINGPRODUCTCODE" : UPGRADE_PROPERTY;
    this.values = new RunValues(world.computer, subject, event, {
      ...(other && { [codeProperty]: other.productCode }),
      ...properties,
    });
    this.outcome = parent ?? new Outcome(this.values.property("DISABLEROLLBACK") === "1");
    this.#script = new Script(this.outcome);
    this.#actions = subject.actions.map((action) => (fault ? withFault(action, fault) : action));
  }

  async execute(): Promise<ActionResult> {
    for (const name of this.values.dropped) {
      this.#logger.warn(
        `${name} is private, so it does not cross from the dialogs or the command line. Name it ${name.toUpperCase()}, or set it in \`properties\`.`,
      );
    }
    for (const step of this.request.subject.sequence) {
      const result = typeof step === "string" ? await this.#standardAction(step) : this.#row(step);
      if (result && stopsInstall(result)) return result;
    }
    return ActionResult.Success;
  }

  close(result: ActionResult): void {
    const { timeline, subject, event } = this.request;
    this.#nested?.close(result);
    timeline.close(subject.actions, event, this.#due, result);
  }

  get #logger(): Logger {
    return new Logger(this.#host("system"));
  }

  #host(account: Account): Host {
    const { computer, trap, tidy, onLog } = this.world;
    const log = (line: LogLine): void => {
      this.request.timeline.hear(line, this.request.event, this.#inputs.get(line.action));
      onLog?.(line);
    };
    return { machine: computer.machine(account), actions: this.#actions, log, trap, tidy };
  }

  async #standardAction(name: string): Promise<ActionResult | void> {
    const { subject, event, other, fault } = this.request;
    const place = {
      sandbox: this.world.computer.disk.sandbox,
      folder: this.values.property("INSTALLDIR"),
    };
    const changeFiles = (change: typeof installFiles, counterpart = other): void =>
      this.#script.add({
        mode: "deferred",
        run: () =>
          void this.outcome.rollbacks.push({
            mode: "rollback",
            run: change(place, subject, counterpart),
          }),
      });
    if (fault?.at === name && event !== "replaced")
      this.#script.add({ mode: "deferred", run: () => fault.result });
    if (name === "InstallFiles" && !isRemoval(event)) changeFiles(installFiles);
    if (name === "RemoveFiles" && isRemoval(event)) {
      changeFiles((...[at, own]) =>
        removeFiles(at, own, other?.upgradeOrder === "late" ? other : undefined),
      );
    }
    if (
      name === "InstallFinalize" ||
      (name === "InstallExecute" && subject.upgradeOrder === "late")
    ) {
      return this.#script.execute();
    }
    if (name === REMOVE_EXISTING_PRODUCTS && event === "upgrade" && other) {
      const properties = { INSTALLDIR: place.folder };
      const request = {
        ...this.request,
        subject: other,
        other: subject,
        event: "replaced",
        properties,
      } as const;
      return (this.#nested = new Run(this.world, request, this.outcome)).execute();
    }
  }

  #row(row: Row): ActionResult | void {
    const { values } = this;
    if (!evaluate(row.condition, values)) return;
    if (row.owner) this.#due.add(row.owner);
    if (!isInScript(row)) return void values.properties.set(row.source, format(row.target, values));

    // An in-script row is given its Target and its data as they are now, when the script is written.
    const isDll = (row.type & Type.baseMask) === Type.dll;
    const text = isDll ? values.property(row.action) : format(row.target, values);
    this.#script.add({
      mode: MODES[row.type & Type.modeMask]!,
      run: async () => {
        const result = isDll ? this.#relay(row.target, text) : await this.#launch(text);
        return row.type & Type.continue ? undefined : result;
      },
    });
  }

  async #launch(commandLine: string): Promise<void> {
    if (commandLine.length > COMMAND_LINE_LIMIT) return;
    const text = commandLine.slice(BATCH_SWITCH.length).split("|", 1)[0]!;
    const ticket = parseTicket(text);
    try {
      const request = parseBatch(commandLine, this.#actions);
      for (const { name, inputs } of request.steps) this.#inputs.set(name, inputs);
      this.#reports.set(text, await launch(this.#host(ticket.account), request));
    } catch (error) {
      this.#logger.error(error);
      this.#reports.set(text, unfinished(ticket));
    }
  }

  #relay(entry: string, data: string): ActionResult {
    if (entry === "Fail") {
      this.#logger.log("failing the install on purpose, because CA_FAIL=1.");
      return ActionResult.Failure;
    }
    const ticket = parseTicket(data);
    if (entry === "Commit") {
      const store = new Store(this.world.computer.machine(ticket.account), ticket.store);
      if (store.machine.files.stat(store.path)) store.discardPending();
      return ActionResult.Success;
    }
    if (this.#reports.has(data)) return this.#reports.get(data)!;
    this.#logger.error(
      "actions.exe did not run: its inputs are over the 32,767 characters that a command line holds.",
    );
    return unfinished(ticket);
  }
}

const unfinished = ({ optional }: Ticket): ActionResult =>
  optional ? ActionResult.Success : ActionResult.Failure;

/** One run of msiexec. The result is `Success`, `Failure` or `UserExit`. */
export async function msiexec(world: World, request: RunRequest): Promise<ActionResult> {
  const run = new Run(world, request);
  const result = await run.outcome.settle(await run.execute());
  run.close(result);
  return stopsInstall(result) ? result : ActionResult.Success;
}
