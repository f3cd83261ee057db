import type { Action } from "../action.js";
import { InputError } from "../errors.js";
import { fillTemplate } from "./template.js";

/** An action's inputs as text, by key. */
export type Inputs = Record<string, string>;

const SHOWN_LIMIT = 200;

/** Fills the action's templates from the values of its references, given in order. */
export function fillInputs(action: Action, values: readonly string[]): Inputs {
  const byReference = new Map(action.references.map((name, index) => [name, values[index] ?? ""]));
  const valueOf = (reference: string): string => byReference.get(reference) ?? "";
  return Object.fromEntries(action.fields.map((f) => [f.key, fillTemplate(f.template, valueOf)]));
}

function show(text: string): string {
  if (text === "") return "empty";
  return JSON.stringify(text.length > SHOWN_LIMIT ? `${text.slice(0, SHOWN_LIMIT)}…` : text);
}

/** Runs the inputs through their schemas, and reports every one that is wrong. */
export async function validateInputs(
  action: Action,
  inputs: Inputs,
): Promise<Record<string, unknown>> {
  const data: [string, unknown][] = [];
  const faults: string[] = [];
  for (const { key, source, schema } of action.fields) {
    const text = Object.hasOwn(inputs, key) ? inputs[key]! : "";
    const parsed = await schema?.safeParseAsync(text === "" ? undefined : text);
    if (!parsed || parsed.success) {
      data.push([key, parsed ? parsed.data : text]);
    } else {
      const reasons = parsed.error.issues.map((issue) => issue.message).join("; ");
      faults.push(`data.${key} is ${show(text)}: ${reasons}. Give ${source} a valid value.`);
    }
  }
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  return Object.freeze(Object.fromEntries(data));
}
