import type { Action } from "./action.js";
import { InputError } from "./errors.js";
import { fillTemplate, referencesOf } from "./template.js";

/** An action's inputs as text, by key. The values inside a secret stand under their references too. */
export type Inputs = Record<string, string>;

const SHOWN_LIMIT = 200;

/** Fills the action's templates from the values of its references, given in order. */
export function fillInputs(action: Action, values: readonly string[]): Inputs {
  const byReference = new Map(action.references.map((name, index) => [name, values[index] ?? ""]));
  const valueOf = (reference: string): string => byReference.get(reference) ?? "";
  const secrets = action.fields.flatMap((field) =>
    field.secret ? referencesOf(field.template) : [],
  );
  return Object.fromEntries([
    ...secrets.map((reference) => [reference, valueOf(reference)]),
    ...action.fields.map((field) => [field.key, fillTemplate(field.template, valueOf)]),
  ]);
}

function show(text: string): string {
  if (text === "") return "empty";
  return JSON.stringify(text.length > SHOWN_LIMIT ? `${text.slice(0, SHOWN_LIMIT)}…` : text);
}

const CONVERTING: Readonly<Record<string, string>> = {
  number: "z.coerce.number()",
  boolean: "z.stringbool()",
  date: "z.coerce.date()",
};

/** The remedy for a schema that no text can satisfy. A failed conversion says what it `received`. */
function conversionFor(issue: object | undefined): string | undefined {
  const { code, expected, received } = { ...issue } as Record<string, string | undefined>;
  const schema = code === "invalid_type" && !received && CONVERTING[expected ?? ""];
  return schema ? `An input arrives as text, so convert it with ${schema}.` : undefined;
}

/** Runs the inputs through their schemas, and reports every one that is wrong. */
export async function validateInputs(
  action: Action,
  inputs: Inputs,
): Promise<Record<string, unknown>> {
  const data: [string, unknown][] = [];
  const faults: string[] = [];
  for (const { key, source, schema, secret, computed } of action.fields) {
    // Secrets are not stored for an uninstall handler.
    if (secret && !Object.hasOwn(inputs, key)) continue;
    let text = Object.hasOwn(inputs, key) ? inputs[key]! : "";
    const value = computed
      ? (JSON.parse(text || "{}") as Record<string, unknown>)[key]
      : text || undefined;
    if (computed) text = JSON.stringify(value) ?? "";
    const parsed = await schema?.safeParseAsync(value);
    if (!parsed || parsed.success) {
      data.push([key, parsed ? parsed.data : text]);
    } else {
      const reasons = parsed.error.issues.map((issue) => issue.message).join("; ");
      const shown = secret && text ? "not valid" : show(text);
      const remedy =
        (!computed && text && conversionFor(parsed.error.issues[0])) ||
        `Give ${computed ? "it" : source} a valid value.`;
      faults.push(`data.${key} is ${shown}: ${reasons}. ${remedy}`);
    }
  }
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  return Object.freeze(Object.fromEntries(data));
}

/** Inputs that can be stored for an uninstall handler. */
export function withoutSecrets({ fields }: Action, inputs: Inputs): Inputs {
  const plain = fields.filter((field) => !field.secret).map(({ key }) => [key, inputs[key] ?? ""]);
  return Object.fromEntries(plain);
}
