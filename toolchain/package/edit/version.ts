import { randomUUID } from "node:crypto";
import type { VersionEdit } from "../../../runtime/define/edits.js";
import { InputError } from "../../../runtime/define/errors.js";
import { DETECT_ONLY } from "../inject/inspect.js";
import type { Cell, Row } from "../../../formats/msi/database.js";
import { show } from "../../project/rules.js";
import { valueIn } from "../inject/properties.js";
import type { Context } from "./context.js";
import { asGuid, putProperty } from "./property.js";
import { readVersion } from "./version-source.js";

const LIMITS = [255, 255, 65535];
const VERSION = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?((?:\.\d+)?(?:[-+][\w.+-]+)?)$/;

/** Windows Installer compares three fields. */
function rank(version: Cell | undefined): number {
  const [major = 0, minor = 0, build = 0] = String(version).split(".").map(Number);
  return (major * 256 + minor) * 65536 + build;
}

function productVersion(context: Context, edit: VersionEdit): string {
  const text = readVersion(context, edit);
  const what = `The version ${show(text)}${text === edit.from ? "" : ` of ${edit.from}`}`;
  const match = VERSION.exec(text);
  const fields = LIMITS.map((_, index) => Number(match?.[index + 1] ?? 0));
  if (!match || fields.some((field, index) => field > LIMITS[index]!)) {
    throw new InputError(
      `${what} does not fit a package. Give major.minor.build, up to ${LIMITS.join(".")}.`,
    );
  }
  const version = fields.join(".");
  if (!/^(?:\.0+)?$/.test(match[4]!))
    context.warnings.push(`${what} becomes ${version}: upgrades compare three numbers only.`);
  return version;
}

export function editVersion(context: Context, edit: VersionEdit): void {
  const { database, name, changes, warnings } = context;
  const version = productVersion(context, edit);
  const old = valueIn(database, "ProductVersion");
  const family = asGuid(valueIn(database, "UpgradeCode"));
  const isOwn = (row: Row): boolean => String(row.UpgradeCode).toUpperCase() === family;
  const follow = (bound: Cell = null): Cell => (rank(bound) === rank(old) ? version : bound);
  const rows = database.rows("Upgrade").filter(isOwn);
  database.delete("Upgrade", isOwn);
  for (const row of rows) {
    // In a row that removes, the lower bound is the oldest version to replace, and so it stays.
    const VersionMin =
      Number(row.Attributes) & DETECT_ONLY ? follow(row.VersionMin) : row.VersionMin!;
    const VersionMax = follow(row.VersionMax);
    if (rank(VersionMin) > rank(VersionMax)) {
      warnings.push(
        `The Upgrade row ${row.ActionProperty} now runs from ${VersionMin} to ${VersionMax}, and finds nothing. Correct its bounds in the setup project.`,
      );
    }
    database.insert("Upgrade", { ...row, VersionMin, VersionMax });
  }
  putProperty(database, "ProductVersion", version);
  changes.push(`Set ProductVersion to ${version}`);
  if (!edit.newProductCode) return;

  const code = asGuid(randomUUID())!;
  putProperty(database, "ProductCode", code);
  changes.push(`Set ProductCode to ${code}`);
  if (rows.every((row) => Number(row.Attributes) & DETECT_ONLY)) {
    warnings.push(
      `${name} has no Upgrade row that removes its older versions, so it will install beside them. Add a major upgrade to the setup project.`,
    );
  }
}
