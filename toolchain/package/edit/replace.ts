import { resolve } from "node:path";
import type { ReplaceEdit } from "../../../runtime/define/edits.js";
import { InputError } from "../../../runtime/define/errors.js";
import { sequenceIn } from "../inject/inspect.js";
import { Database } from "../../../formats/msi/database.js";
import { REMOVE_EXISTING_PRODUCTS } from "../../../formats/msi/standard-actions.js";
import { valueIn } from "../inject/properties.js";
import type { Context } from "./context.js";
import { asGuid, putProperty } from "./property.js";
import { ensureAction } from "./standard-action.js";

const VERSION_MIN_INCLUSIVE = 0x100;

const scopeOf = (database: Database): string =>
  valueIn(database, "ALLUSERS") && !valueIn(database, "MSIINSTALLPERUSER")
    ? "per machine"
    : "per user";

function upgradeCodeIn({ database, name, root, warnings }: Context, path: string): string {
  if (/^\{|^[\da-f-]{30,}$/i.test(path))
    throw new InputError(`${path} is no upgrade code. Write 8-4-4-4-12 hexadecimal digits.`);
  const older = Database.open(resolve(root, path));
  const code = asGuid(valueIn(older, "UpgradeCode"));
  if (!code) {
    throw new InputError(
      `${path} has no UpgradeCode, so the Upgrade table cannot find it. Uninstall it before setup starts.`,
    );
  }
  if (scopeOf(older) !== scopeOf(database)) {
    warnings.push(
      `By default ${path} installs ${scopeOf(older)} and ${name} ${scopeOf(database)}. Windows Installer replaces a product only in the same context.`,
    );
  }
  return code;
}

export function editReplace(context: Context, { product }: ReplaceEdit): void {
  const { database, name, warnings } = context;
  const code = asGuid(product) ?? upgradeCodeIn(context, product);
  if (code === asGuid(valueIn(database, "UpgradeCode"))) {
    throw new InputError(
      `${code} is the upgrade code of ${name} itself. Name the other product, or add a major upgrade to the setup project.`,
    );
  }
  const property = `REPLACED_${code.replace(/\W/g, "")}`;
  database.ensureTable("Upgrade");
  database.delete("Upgrade", (row) => row.ActionProperty === property);
  database.insert("Upgrade", {
    UpgradeCode: code,
    VersionMin: "0.0.0",
    Attributes: VERSION_MIN_INCLUSIVE,
    ActionProperty: property,
  });
  const secure = valueIn(database, "SecureCustomProperties").split(";").filter(Boolean);
  putProperty(database, "SecureCustomProperties", [...new Set([...secure, property])].join(";"));
  context.changes.push(`Replaces every version of ${code}`);

  ensureAction(context, "FindRelatedProducts");
  if (sequenceIn(database, "InstallUISequence").size > 0)
    ensureAction(context, "FindRelatedProducts", "InstallUISequence");
  ensureAction(context, REMOVE_EXISTING_PRODUCTS);
  const sequence = sequenceIn(database, "InstallExecuteSequence");
  if (sequence.get(REMOVE_EXISTING_PRODUCTS)! > (sequence.get("ProcessComponents") ?? Infinity)) {
    warnings.push(
      `${name} removes older products after it installs, so ${code} will take away any file or value that both have. If they share any, schedule RemoveExistingProducts after InstallValidate.`,
    );
  }
  for (const { Action, Condition } of database.rows("InstallExecuteSequence")) {
    if (Action === REMOVE_EXISTING_PRODUCTS && Condition)
      warnings.push(`${code} is removed only if ${Condition}, the condition of ${Action}.`);
  }
}
