// A kept machine may hold edits that only the ready operations can undo.
import "../../../actions/index.js";
import { InputError } from "../../../runtime/define/errors.js";
import type { InstallEvent } from "../../../runtime/define/events.js";
import type { CustomAction } from "../../../runtime/session/custom-action.js";
import { FAULT_OPTIONS } from "../fault-place.js";
import type { SetupEvent, SetupResult } from "../installation.js";
import type { Properties } from "../product/properties.js";
import { runAction as runAlone, type RunResult } from "../run-action.js";
import { runSeries, type Series, type SeriesResult } from "../series.js";
import type { MachineChange } from "../snapshot.js";
import { computerOf, fakeMachine, watcherOf, type FakeMachine } from "./machine.js";
import { checkTestOptions, PACKAGE_OPTIONS } from "./options.js";
import { resolve, sourceOf, worldOf, type Actions, type PackageOptions } from "./package.js";
import { createInternalSimulator, type Simulator } from "./simulator.js";
export type { NativeAnswer } from "../../../runtime/machine/fake/native.js";
export type { ProgramAnswer, RecordedCall } from "../../../runtime/machine/fake/programs.js";
export type { NativeCall } from "../../../runtime/machine/native.js";
export type { FakeService } from "../product/services.js";
export type { FakeMachineServices } from "./services.js";
export type { FakeAccess, FakeMachineAccess } from "./access.js";
export type { FakeMachineAccounts } from "./accounts.js";
export type { FakeMachineProcesses, FakeProcess } from "./processes.js";
export type { FakeMachineResources } from "./resources.js";
export type { FaultResult } from "../faults.js";
export type { Shown, ShownMessage } from "../live/screen.js";
export type { UpgradeOrder } from "../product/upgrade-order.js";
export type { TimelineStep } from "../timeline.js";
export type { SetupRunOptions, UpgradeOptions } from "./simulator.js";
export type { Actions, PackageOptions, Simulator };

export { fakeMachine, type FakeMachine };
export type { MachineChange, Properties, RunResult, Series, SeriesResult, SetupEvent, SetupResult };

export interface RunActionOptions<Computed = unknown> extends PackageOptions {
  /** The `computed` inputs, as `session.schedule` takes them. */
  computed?: Computed;
  /** The actions that it schedules or calls. */
  others?: Actions;
  properties?: Properties;
  /** Default: the first of the action's `on`. */
  event?: InstallEvent;
  /** Default: a new one. */
  machine?: FakeMachine;
}

/**
 * Runs one action on the fake session, as `ca run` does.
 *
 * @example
 * const { result, machine } = await runAction(action, { properties: { PORT: "81" } });
 * expect(result).toBe("Success");
 * expect(await machine.registry.get("HKLM\\Software\\Acme", "Port")).toBe(81);
 */
export async function runAction<Computed>(
  action: CustomAction<Computed>,
  {
    properties,
    event,
    computed,
    others,
    machine = fakeMachine(),
    ...options
  }: RunActionOptions<NoInfer<Computed>> = {},
): Promise<RunResult & { machine: FakeMachine }> {
  const own = ["properties", "event", "computed", "others", "machine"];
  checkTestOptions("runAction", options, [...own, ...PACKAGE_OPTIONS]);
  const source = sourceOf(action, options);
  if (others) source.actions = [...source.actions, ...resolve(others)];
  return {
    ...(await runAlone(source.actions[0]!, {
      ...worldOf(machine),
      computed,
      source,
      properties,
      event,
    })),
    machine,
  };
}

/**
 * Runs whole installs, one call at a time.
 *
 * @example
 * const setup = createSimulator({ configure, cleanUp });
 * await setup.install({ PORT: "81" });
 * await setup.uninstall();
 * expect(setup.changes()).toEqual([]);
 */
export function createSimulator(
  actions: Actions,
  options?: PackageOptions & { machine?: FakeMachine },
): Simulator {
  checkTestOptions("createSimulator", options ?? {}, ["machine", ...PACKAGE_OPTIONS]);
  return createInternalSimulator(actions, options);
}

/**
 * Runs a series of installs, as `ca simulate` does. `prepare` is called for each fresh machine.
 *
 * @example
 * const { left, faults } = await simulate({ configure }, { events: ["install", "uninstall"], faults: true });
 * expect([left, faults?.flatMap((fault) => fault.left)]).toEqual([[], []]);
 */
export async function simulate(
  actions: Actions,
  options: Series & PackageOptions & { prepare?(machine: FakeMachine): void | Promise<void> },
): Promise<SeriesResult> {
  if (!Array.isArray(options?.events))
    throw new InputError('simulate has no events. Pass { events: ["install", "uninstall"] }.');
  const own = ["events", "properties", "faults", "prepare", ...FAULT_OPTIONS];
  checkTestOptions("simulate", options, [...own, ...PACKAGE_OPTIONS]);
  return runSeries(sourceOf(actions, options), options, {
    watcherOf,
    async makeComputer() {
      const machine = fakeMachine();
      await options.prepare?.(machine);
      return computerOf(machine);
    },
  });
}
