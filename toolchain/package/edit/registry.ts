import { createHash } from "node:crypto";
import { win32 } from "node:path";
import { readAssembly } from "../../../formats/pe/dotnet/assembly.js";
import { identify } from "../../../formats/pe/image.js";
import type { RegistryEdit } from "../../../runtime/define/edits.js";
import { InputError } from "../../../runtime/define/errors.js";
import type { Row } from "../../../formats/msi/database.js";
import { valueIn } from "../inject/properties.js";
import { readInput, type Context } from "./context.js";
import { readRegRows } from "./reg-rows.js";
import { RegText } from "./reg-text.js";
import { ensureAction } from "./standard-action.js";

const REGISTRY_KEY_PATH = 0x4;
const COMPONENT_64BIT = 0x100;
/** Windows Installer's own limit. */
const COMPONENTS_PER_FEATURE = 1600;
const ASSEMBLY_LIMIT_MB = 256;
const OWNERS = { Registry: "Registry", Component: "Component", FeatureComponents: "Component_" };

const digest = (...parts: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32).toUpperCase();

/** Two rows with the same address write the same value. */
const addressOf = ({ Root, Key, Name }: Row): string =>
  JSON.stringify([Root, Key, Name ?? ""]).toLowerCase();

/** The registry view, and what the build-time placeholders stand for. */
function settle(
  context: Context,
  edit: RegistryEdit,
): { view: number; values: Record<string, string> } {
  const own = /^[^;]*64/.test(context.database.summary.template) ? 64 : 32;
  let { view } = edit;
  let facts = {};
  if (edit.assembly) {
    const image = identify(readInput(context, edit.assembly, ASSEMBLY_LIMIT_MB), edit.assembly);
    if (image.kind !== "assembly")
      throw new InputError(`${edit.assembly} is no .NET assembly. Leave the assembly out.`);
    const { version, fullName, runtimeVersion } = readAssembly(image.metadata);
    facts = {
      AssemblyVersion: version,
      AssemblyFullName: fullName,
      RuntimeVersion: runtimeVersion,
    };
    if (image.views.length === 1) view ??= image.views[0];
  }
  if (view === 64 && own === 32) {
    throw new InputError(
      `${context.name} is a 32-bit package, and cannot put ${edit.file} in the 64-bit view. Build it for x64.`,
    );
  }
  return { view: view ?? own, values: { ...facts, ...edit.values } };
}

function featureFor({ database, name }: Context, edit: RegistryEdit, text: RegText): string {
  const features = database
    .rows("Feature")
    .toSorted((a, b) => Number(a.Display) - Number(b.Display));
  if (features.length === 0)
    throw new InputError(`${name} has no feature to install ${edit.file}. Add one to the package.`);
  const level = Number(valueIn(database, "INSTALLLEVEL") || 1);
  const [component] = text.components;
  const chosen =
    edit.feature ??
    database.rows("FeatureComponents").find((row) => row.Component_ === component)?.Feature_ ??
    features.find((row) => !row.Feature_Parent && row.Level && Number(row.Level) <= level)?.Feature;
  if (features.some((row) => row.Feature === chosen)) return String(chosen);
  throw new InputError(
    `${name} has no feature ${edit.feature ?? "that is installed by default"} for ${edit.file}. ` +
      `Name one of: ${features.map((row) => row.Feature).join(", ")}.`,
  );
}

/** Returns the start of its rows' keys, by which a later run finds them. */
export function editRegistry(context: Context, edit: RegistryEdit): string {
  const { database, name } = context;
  const { view, values } = settle(context, edit);
  const text = new RegText(database, values);
  // As in regedit, the last line for a value wins.
  const rows = new Map(readRegRows(context, edit, text).map((row) => [addressOf(row.cells), row]));
  const first = [...rows].find(([, row]) => !row.isKey)?.[0];
  if (!first)
    throw new InputError(`${edit.file} sets no value, and a component needs one. Add one.`);
  const feature = featureFor(context, edit, text);

  const prefix = `reg.${digest(win32.basename(edit.file).toLowerCase(), view).slice(0, 8)}.`;
  for (const table of ["Registry", "Component", "FeatureComponents"] as const) {
    database.ensureTable(table);
    database.delete(table, (row) => String(row[OWNERS[table]]).startsWith(prefix));
  }
  const bitness = view === 64 ? COMPONENT_64BIT : 0;
  const inView = database
    .rows("Component")
    .filter((row) => (Number(row.Attributes) & COMPONENT_64BIT) === bitness);
  const rivals = new Set(inView.map((row) => row.Component));
  for (const row of database.rows("Registry")) {
    const clash = rivals.has(row.Component_) && rows.get(addressOf(row));
    if (!clash || clash.isKey) continue;
    throw new InputError(
      `${edit.file}, line ${clash.line}: ${name} already writes this value, in the row ${row.Registry}. Keep one of them.`,
    );
  }
  const held = database.rows("FeatureComponents").filter((row) => row.Feature_ === feature).length;
  if (held + rows.size > COMPONENTS_PER_FEATURE) {
    throw new InputError(
      `${edit.file} would take the feature ${feature} past ${COMPONENTS_PER_FEATURE} components, at one for each value. Name another feature, or use importReg.`,
    );
  }

  // A component for each value, with a code made from its address, keeps the component rules
  // whatever the next version's file adds or drops.
  const family = valueIn(database, "UpgradeCode") || valueIn(database, "ProductCode");
  for (const [address, { isKey, cells }] of rows) {
    const id = prefix + digest(address);
    database.insert("Registry", {
      Registry: id,
      ...cells,
      Component_: isKey ? prefix + digest(first) : id,
    });
    if (isKey) continue;
    database.insert("Component", {
      Component: id,
      ComponentId: digest(family.toUpperCase(), view, address).replace(
        /(.{8})(.{4})(.{4})(.{4})(.+)/,
        "{$1-$2-$3-$4-$5}",
      ),
      Directory_: "TARGETDIR",
      Attributes: REGISTRY_KEY_PATH | bitness,
      KeyPath: id,
    });
    database.insert("FeatureComponents", { Feature_: feature, Component_: id });
  }
  context.changes.push(
    `Put ${edit.file} in the Registry table: ${rows.size} row(s), ${view}-bit, feature ${feature}`,
  );
  for (const action of ["ProcessComponents", "RemoveRegistryValues", "WriteRegistryValues"])
    ensureAction(context, action);
  return prefix;
}
