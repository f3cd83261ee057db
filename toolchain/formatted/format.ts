import { fillTemplate, parseTemplate } from "../../runtime/data/template.js";
import type { Values } from "./values.js";

function valueOf(reference: string, values: Values): string {
  const name = reference.slice(1, -1).replace(/\[[^[\]]*\]/g, (inner) => valueOf(inner, values));
  const [prefix, rest] = [name[0], name.slice(1)];
  if (prefix === "%") return values.environment(rest);
  return prefix === "#" || prefix === "!" || prefix === "$"
    ? values.path(prefix, rest)
    : values.property(name);
}

/** What MsiFormatRecord makes of a Formatted string. */
export function format(text: string, values: Values): string {
  return fillTemplate(parseTemplate(text, "a Formatted string"), (reference) =>
    valueOf(reference, values),
  );
}
