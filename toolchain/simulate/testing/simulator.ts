import { InputError } from "../../../runtime/define/errors.js";
import { chosenFault, FAULT_OPTIONS, parseFault, type FaultPlaces } from "../fault-place.js";
import {
  Installation,
  type SetupEvent,
  type SetupOptions,
  type SetupResult,
} from "../installation.js";
import type { PackageSource } from "../product/package.js";
import type { Properties } from "../product/properties.js";
import type { MachineChange } from "../snapshot.js";
import { fakeMachine, type FakeMachine } from "./machine.js";
import { checkTestOptions, PACKAGE_OPTIONS } from "./options.js";
import {
  neededType,
  resolve,
  sourceOf,
  worldOf,
  type Actions,
  type PackageOptions,
} from "./package.js";

export type SetupRunOptions = FaultPlaces;

/** What a new version has that differs from the installed one. */
export interface UpgradeOptions extends Pick<
  PackageOptions,
  "files" | "tables" | "defaults" | "remember" | "upgradeOrder" | "hadSystemActions"
> {
  actions?: Actions;
}

type RunSetup<Options> = (properties?: Properties, options?: Options) => Promise<SetupResult>;

/** A package and a fake machine to run it on. */
export interface Simulator<Options = SetupRunOptions> extends Record<
  Exclude<SetupEvent, "install" | "upgrade">,
  RunSetup<Options>
> {
  readonly machine: FakeMachine;
  /** Of version 1, or of the major `version` that an earlier upgrade made, even one that failed. */
  install: RunSetup<Options & Pick<SetupOptions, "version">>;
  /** To a new major version. */
  upgrade: RunSetup<Options & UpgradeOptions>;
  /** How the machine differs from before the first run. */
  changes(): MachineChange[];
}

/** For our own tests, a fault's place may also be the number of a change: see `ChangeFault`. */
export type InternalRunOptions = FaultPlaces<string | number> &
  Pick<SetupOptions, "snapshots" | "onChange">;

export function createInternalSimulator(
  actions: Actions,
  { machine = fakeMachine(), ...options }: PackageOptions & { machine?: FakeMachine } = {},
): Simulator<InternalRunOptions> {
  const source = sourceOf(actions, options);
  const installation = new Installation(worldOf(machine), source);
  const everyAction = new Map(source.actions.map((action) => [action.name, action]));

  function faultOf(places: InternalRunOptions): SetupOptions["fault"] {
    const chosen = chosenFault(places);
    if (!chosen) return undefined;
    const { place, result } = chosen;
    if (typeof place === "number") return { change: place, result };
    return parseFault(place, result, [...everyAction.values()]);
  }

  const runner =
    (event: SetupEvent): RunSetup<InternalRunOptions & UpgradeOptions & { version?: number }> =>
    async (properties, given = {}) => {
      const { failAt, cancelAt, killAt, version, snapshots, onChange, ...rest } = given;
      const misplaced = FAULT_OPTIONS.find((name) => Object.hasOwn(properties ?? {}, name));
      if (misplaced) {
        throw new InputError(
          `${event} takes the properties first. Call it as ${event}({}, { ${misplaced}: … }).`,
        );
      }
      checkTestOptions(event, rest, [...FAULT_OPTIONS, "actions", ...PACKAGE_OPTIONS]);
      const { actions: newer, defaults, ...changed } = rest;
      const next: Partial<PackageSource> = { ...changed, properties: defaults };
      if (newer) {
        next.actions = resolve(newer);
        next.type = source.type ?? neededType(next.actions);
        for (const action of next.actions) everyAction.set(action.name, action);
      }
      const fault = faultOf({ failAt, cancelAt, killAt });
      return installation.run(event, { properties, fault, next, version, snapshots, onChange });
    };
  return {
    machine,
    install: runner("install"),
    repair: runner("repair"),
    modify: runner("modify"),
    upgrade: runner("upgrade"),
    uninstall: runner("uninstall"),
    changes: () => installation.changes(),
  };
}
