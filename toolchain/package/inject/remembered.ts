/** The searches and the defaults of remembered properties, in a package. */
import type { Database } from "../../../formats/msi/database.js";
import { defaultProperty } from "../../../runtime/run/remember.js";
import { RECALL_PREFIX, searchRows } from "../../plan/remember.js";
import { PREFIX, type Remembered } from "../../plan/rows.js";
import { listIn, setList, setValue, valueIn } from "./properties.js";

/** Lists the properties whose defaults were the package's own rows. */
export const MOVED = `${PREFIX}moved`;
const SEARCH_TABLES = ["AppSearch", "RegLocator"] as const;

/** Takes out what an earlier run put in, and gives the package its own defaults back. */
export function withdrawRemembered(database: Database): void {
  for (const name of listIn(database, MOVED)) {
    if (!valueIn(database, name))
      setValue(database, name, valueIn(database, defaultProperty(name)));
  }
  setList(database, MOVED, []);
  database.delete("Property", (row) => String(row.Property).startsWith(defaultProperty("")));
  for (const table of SEARCH_TABLES)
    database.delete(table, (row) => String(row.Signature_).startsWith(PREFIX));
}

/** If the package remembers this property, gives it a new default, which a later build keeps. */
export function setRememberedDefault(database: Database, name: string, value: string): boolean {
  const isRemembered =
    database.rows("AppSearch").some((row) => String(row.Signature_).startsWith(PREFIX)) &&
    database.rows("CustomAction").some((row) => row.Action === RECALL_PREFIX + name);
  if (!isRemembered) return false;
  setValue(database, name, "");
  setValue(database, defaultProperty(name), value);
  setList(database, MOVED, [...new Set([...listIn(database, MOVED), name])]);
  return true;
}

export function injectRemembered(database: Database, remembered: Remembered): void {
  withdrawRemembered(database);
  if (remembered.searches.length === 0) return;
  const names = Object.keys(remembered.defaults);
  setList(
    database,
    MOVED,
    names.filter((name) => valueIn(database, name)),
  );
  for (const name of names) {
    setValue(
      database,
      defaultProperty(name),
      valueIn(database, name) || remembered.defaults[name]!,
    );
    setValue(database, name, "");
  }
  // AppSearch fails without a Signature table, even if no search is for a file.
  database.ensureTable("Signature");
  const rows = searchRows(remembered, /^[^;]*64/.test(database.summary.template));
  for (const table of SEARCH_TABLES) {
    database.ensureTable(table);
    for (const row of rows[table]) database.insert(table, row);
  }
}
