/** Puts the plan's rows in a package, in place of any that an earlier run put there. */
import type { Database } from "../msi/database.js";
import { PREFIX } from "../plan/rows.js";
import type { NumberedRow } from "../plan/sequence.js";

const SECURE = "SecureCustomProperties";
/** Which names in that list are ours, so that the next run can take them out. */
const SECURED = `${PREFIX}secured`;
const KEYS = {
  CustomAction: "Action",
  InstallExecuteSequence: "Action",
  ActionText: "Action",
  Binary: "Name",
};

export interface Injection {
  rows: readonly NumberedRow[];
  secureProperties: readonly string[];
  binaries: Readonly<Record<string, Uint8Array>>;
  warn(text: string): void;
}

function listIn(database: Database, property: string): string[] {
  const value = database.rows("Property").find((row) => row.Property === property)?.Value;
  return String(value ?? "")
    .split(";")
    .filter(Boolean);
}

function setList(database: Database, property: string, names: readonly string[]): void {
  if (listIn(database, property).join() === names.join()) return;
  database.delete("Property", (row) => row.Property === property);
  if (names.length > 0) database.insert("Property", { Property: property, Value: names.join(";") });
}

function secure(database: Database, wanted: readonly string[]): void {
  const earlier = listIn(database, SECURED);
  const theirs = listIn(database, SECURE).filter((name) => !earlier.includes(name));
  const ours = wanted.filter((name) => !theirs.includes(name));
  setList(database, SECURE, [...theirs, ...ours]);
  setList(database, SECURED, ours);
}

export function inject(
  database: Database,
  { rows, secureProperties, binaries, warn }: Injection,
): void {
  const codePage = `the package's code page (${database.codePage})`;
  for (const [table, key] of Object.entries(KEYS)) {
    database.delete(table, (row) => String(row[key]).startsWith(PREFIX));
  }
  for (const table of ["Binary", "CustomAction", "Property"] as const) database.ensureTable(table);
  for (const [Name, Data] of Object.entries(binaries)) database.insert("Binary", { Name, Data });
  for (const { action: Action, type, source, target, condition, sequence, description } of rows) {
    database.insert("CustomAction", { Action, Type: type, Source: source, Target: target });
    database.insert("InstallExecuteSequence", {
      Action,
      Condition: condition || null,
      Sequence: sequence,
    });
    if (description && database.canEncode(description)) {
      database.ensureTable("ActionText");
      database.insert("ActionText", { Action, Description: description });
    } else if (description) {
      warn(
        `The description ${JSON.stringify(description)} is left out, since ${codePage} cannot hold it.`,
      );
    }
  }
  secure(database, secureProperties);
  database.renewPackageCode();
}
