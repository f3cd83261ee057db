import { InputError } from "../../../runtime/define/errors.js";
import type { Database } from "../../../formats/msi/database.js";
import { identifier, show } from "../../project/rules.js";
import { setRememberedDefault } from "../inject/remembered.js";
import type { Context } from "./context.js";

const REQUIRED = ["ProductCode", "ProductLanguage", "ProductName", "Manufacturer"];
const CODES = ["ProductCode", "UpgradeCode"];

/** A GUID as a package spells it; undefined for any other text. */
export function asGuid(text: string): string | undefined {
  const bare = text.replace(/^\{(.*)\}$/, "$1").toUpperCase();
  return /^[\dA-F]{8}(-[\dA-F]{4}){3}-[\dA-F]{12}$/.test(bare) ? `{${bare}}` : undefined;
}

export function putProperty(database: Database, name: string, value: string): void {
  database.ensureTable("Property");
  database.delete("Property", (row) => row.Property === name);
  if (value) database.insert("Property", { Property: name, Value: value });
}

export function editProperty(context: Context, name: string, given: string): void {
  const { database } = context;
  const refuse = (fault: string): never => {
    throw new InputError(`${context.name}: cannot set ${show(name)} to ${show(given)}. ${fault}.`);
  };
  if (!identifier().test(name)) refuse(`The name must be ${identifier().wants}`);
  if (name === "ProductVersion")
    refuse("Use `ca msi version` or `edits.version`, which keep the Upgrade table in step");
  if (!given && REQUIRED.includes(name)) refuse("Every package needs it, so give it a value");
  const value = given && CODES.includes(name) ? (asGuid(given) ?? refuse("Give a GUID")) : given;
  const twin = database
    .rows("Property")
    .map((row) => String(row.Property))
    .find((other) => other !== name && other.toLowerCase() === name.toLowerCase());
  if (twin) context.warnings.push(`${name} is not the package's ${twin}: letter case matters.`);
  if (!setRememberedDefault(database, name, value)) putProperty(database, name, value);
  // The value may be a secret, and build logs are kept.
  context.changes.push(`${value ? "Set" : "Removed"} ${name}`);
}
