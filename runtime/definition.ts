import type { z } from "zod";
import type { ActionResult } from "./action-result.js";
import type { Account, InstallEvent, Mode } from "./events.js";
import type { Session } from "./session/session.js";

/** A template whose value is checked and converted by a zod schema. Made by {@link input}. */
export interface Input<Value = unknown> {
  readonly template: string;
  readonly schema: z.ZodType<Value>;
}

/** An action's inputs: each a Formatted template such as `"[INSTALLDIR]app.exe"`, or an `input`. */
export type DataSpec = Record<string, string | Input>;

/** The type of `session.data` for a {@link DataSpec}. */
export type DataOf<Spec extends DataSpec> = {
  readonly [Key in keyof Spec]: Spec[Key] extends Input<infer Value> ? Value : string;
};

export type Handler<Data> = (
  session: Session<Data>,
) => void | ActionResult | Promise<void | ActionResult>;

export interface ActionOptions<Spec extends DataSpec = DataSpec> {
  /** An MSI identifier. Default: the export's name, or for `action` the file's, in PascalCase. */
  name?: string;
  /** When the action runs. Default: `["install", "upgrade"]`. */
  on?: InstallEvent | readonly InstallEvent[];
  /** An MSI condition that must hold as well. */
  condition?: string;
  /** The inputs, which arrive as `session.data`. */
  data?: Spec;
  /** The phase of the script. Default: `"deferred"`. */
  execute?: Mode;
  /** Default: `"system"`. */
  as?: Account;
  /** A standard action, another of these actions, or a custom action of the package. */
  after?: string;
  before?: string;
  /** Default: `"fail"`; when the product is being removed, `"continue"`. */
  onError?: "fail" | "continue";
  /** Milliseconds until the action and its child processes are ended. Default: five minutes. */
  timeout?: number;
  /** The installer's progress text. */
  description?: string;
  /** Keeps the action's changes at uninstall. */
  permanent?: boolean;
  /** Undoes, when the install fails, an effect that did not go through the session. */
  rollback?: Handler<DataOf<Spec>>;
  /** Runs once the install has succeeded. */
  commit?: Handler<DataOf<Spec>>;
  /** Undoes, when the product is removed, an effect that did not go through the session. */
  uninstall?: Handler<DataOf<Spec>>;
}

// Registered, so that a definition is recognised across two copies of this package.
const BRAND: unique symbol = Symbol.for("msi-actions.definition");

/** What {@link customAction} returns. Export it from a file in `actions/`. */
export interface CustomAction {
  readonly [BRAND]: true;
  readonly options: ActionOptions;
  readonly handler: Handler<DataOf<DataSpec>>;
}

/**
 * Defines a custom action.
 *
 * @example
 * export const action = customAction({ data: { dir: "[INSTALLDIR]" } }, async (session) => {
 *   session.log(`Installed in ${session.data.dir}`);
 * });
 */
export function customAction(handler: Handler<Record<never, never>>): CustomAction;
export function customAction<Spec extends DataSpec = Record<never, never>>(
  options: ActionOptions<Spec>,
  handler: Handler<DataOf<Spec>>,
): CustomAction;
export function customAction(first: unknown, second?: unknown): CustomAction {
  const [options, handler] =
    typeof first === "function" && second === undefined ? [{}, first] : [first, second];
  return { [BRAND]: true, options, handler } as CustomAction;
}

export function isCustomAction(value: unknown): value is CustomAction {
  return typeof value === "object" && value !== null && BRAND in value;
}

/**
 * Declares a typed input. An empty value reaches the schema as `undefined`.
 *
 * @example
 * port: input("[PORT]", z.coerce.number().int().default(8080))
 */
export function input<Value>(template: string, schema: z.ZodType<Value>): Input<Value> {
  return { template, schema };
}
