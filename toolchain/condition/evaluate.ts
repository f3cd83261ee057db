import type { Values } from "../formatted/values.js";
import { parseCondition, type Condition, type Operand } from "./parse.js";

function valueOf(operand: Operand, values: Values): string | number {
  if (operand.kind !== "symbol") return operand.value;
  const { prefix, name } = operand;
  if (prefix === "") return values.property(name);
  return prefix === "%" ? values.environment(name) : (values.state(prefix as "$", name) ?? "");
}

function compare<Value extends string | number>(operator: string, a: Value, b: Value): boolean {
  const ordered = {
    "=": a === b,
    "<>": a !== b,
    "<": a < b,
    ">": a > b,
    "<=": a <= b,
    ">=": a >= b,
  }[operator];
  if (ordered !== undefined) return ordered;
  if (typeof a === "string")
    return a[operator === "><" ? "includes" : operator === "<<" ? "startsWith" : "endsWith"](
      b as string,
    );
  return operator === "><"
    ? (Number(a) & Number(b)) !== 0
    : (operator === "<<" ? Number(a) >>> 16 : Number(a) & 0xffff) === b;
}

function holds(condition: Condition, values: Values): boolean {
  if (condition.kind === "not") return !holds(condition.operand, values);
  if (!("left" in condition)) return Boolean(valueOf(condition, values));
  if (condition.kind !== "compare") {
    const [a, b] = [holds(condition.left, values), holds(condition.right, values)];
    return { AND: a && b, OR: a || b, XOR: a !== b, EQV: a === b, IMP: !a || b }[condition.kind];
  }
  const operator = condition.operator.replace("~", "");
  const [a, b] = [condition.left, condition.right].map((operand) => {
    const value = valueOf(operand, values);
    return operand.kind === "symbol" && /^-?\d+$/.test(String(value)) ? Number(value) : value;
  }) as [string | number, string | number];
  if (typeof a === "number" && typeof b === "number") return compare(operator, a, b);
  if (condition.left.kind === "integer" || condition.right.kind === "integer")
    return operator === "<>";
  const text = (operand: Operand): string => String(valueOf(operand, values));
  const fold = (value: string): string =>
    operator === condition.operator ? value : value.toLowerCase();
  return compare(operator, fold(text(condition.left)), fold(text(condition.right)));
}

/** What MsiEvaluateCondition answers. An empty condition holds; a faulty one is an `InputError`. */
export function evaluate(source: string, values: Values): boolean {
  return source.trim() === "" || holds(parseCondition(source, "a condition"), values);
}
