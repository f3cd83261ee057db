import type { z } from "zod";
import { parseTemplate, referencesOf, type Template } from "./data/template.js";
import { isCustomAction, type CustomAction } from "./definition.js";
import { isRemoval, type Account, type InstallEvent, type Mode } from "./events.js";

export const DEFAULT_TIMEOUT_MS = 5 * 60 * 1000;

/** A loaded file of the `actions` folder. */
export interface ActionModule {
  /** Relative to the project, with forward slashes. */
  file: string;
  exports: Record<string, unknown>;
}

export interface NamedDefinition extends CustomAction {
  name: string;
  file: string;
}

export interface Field {
  key: string;
  source: string;
  template: Template;
  schema?: z.ZodType;
}

/** A definition with its name, its defaults and its templates worked out. */
export interface Action extends NamedDefinition {
  events: readonly InstallEvent[];
  account: Account;
  mode: Mode;
  timeout: number;
  fields: Field[];
  /** The bracketed expressions whose values Windows Installer must send, in order. */
  references: string[];
}

function pascalCase(text: string): string {
  return text.replace(/(?:^|[-_. ]+)(.?)/g, (_, first: string) => first.toUpperCase());
}

function defaultName(file: string, exportName: string): string {
  const stem = file.replace(/^.*\/|\.[^.]*$/g, "");
  return pascalCase(exportName === "action" || exportName === "default" ? stem : exportName);
}

/** Finds the definitions that modules export. One exported twice counts once. */
export function findDefinitions(modules: readonly ActionModule[]): NamedDefinition[] {
  const found = new Map<CustomAction, NamedDefinition>();
  for (const { file, exports } of modules) {
    for (const exportName of Object.keys(exports).sort()) {
      const value = exports[exportName];
      if (!isCustomAction(value) || found.has(value)) continue;
      // The options are not checked yet, and may be anything.
      const name = value.options?.name ?? defaultName(file, exportName);
      found.set(value, { ...value, name, file });
    }
  }
  return [...found.values()];
}

export function resolveAction(definition: NamedDefinition): Action {
  const { options } = definition;
  const fields = Object.entries(options.data ?? {}).map(([key, spec]): Field => {
    const source = typeof spec === "string" ? spec : spec.template;
    const schema = typeof spec === "string" ? undefined : spec.schema;
    return { key, source, template: parseTemplate(source, `data.${key}`), schema };
  });
  return {
    ...definition,
    events: [options.on ?? (["install", "upgrade"] as const)].flat(),
    account: options.as ?? "system",
    mode: options.execute ?? "deferred",
    timeout: options.timeout ?? DEFAULT_TIMEOUT_MS,
    fields,
    references: [...new Set(fields.flatMap((field) => referencesOf(field.template)))],
  };
}

/** Whether the action's failure fails the install. A product must always be removable. */
export function isVital(action: Action, event: InstallEvent, mode: Mode = action.mode): boolean {
  if (mode === "rollback") return false;
  const usual = isRemoval(event) || mode === "commit" ? "continue" : "fail";
  return (action.options.onError ?? usual) === "fail";
}
