import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findDefinitions } from "../../../runtime/define/action.js";
import { customAction } from "../../../runtime/index.js";
import { check, Database, setProperties } from "../../../toolchain/index.js";
import { scheduleAppSearch } from "../../../toolchain/package/app-search.js";
import { checkOwnRows } from "../../../toolchain/package/check/own-rows.js";
import { inject } from "../../../toolchain/package/inject/inject.js";
import { targetOf } from "../../../toolchain/package/inject/inspect.js";
import { valueIn } from "../../../toolchain/package/inject/properties.js";
import { makePlan } from "../../../toolchain/plan/plan.js";
import { checkActions } from "../../../toolchain/project/check-actions.js";
import { makePackage } from "../../support/package.js";
import { tempFolder, tool } from "../../support/scratch.js";
import { tablesOf } from "../../support/tables.js";
import { dllWith } from "./check/dll.js";

const action = customAction({ data: { port: "[PORT]" } }, () => {});
const actions = checkActions(findDefinitions([{ file: "a.ts", exports: { action } }]));
const relay = dllWith(["Relay", "Commit", "Fail"]);
const base = makePackage({ properties: { PORT: "80" } }).path;

const insert = (table: string, row: Record<string, string | number>) => {
  const values = Object.values(row).map((cell) => (typeof cell === "string" ? `'${cell}'` : cell));
  return `INSERT INTO \`${table}\` (\`${Object.keys(row).join("`, `")}\`) VALUES (${values.join(", ")})`;
};
const property = (Property: string, Value: string) => insert("Property", { Property, Value });
const step = (Action: string, Sequence: number, Condition = "") =>
  insert("InstallExecuteSequence", { Action, Condition, Sequence });
const setter = (Source: string, Target: string) =>
  insert("CustomAction", { Action: "Theirs", Type: 51, Source, Target });
const search = (Property: string) => insert("AppSearch", { Property, Signature_: "Theirs" });

function changed(from: string, ...queries: string[]) {
  const path = join(tempFolder(), "changed.msi");
  copyFileSync(from, path);
  tool("msibuild", [path, ...queries.flatMap((query) => ["-q", query])]);
  return path;
}

function injected(from: string, remember: string[], defaults?: Record<string, string>) {
  const database = Database.open(from);
  const warnings = scheduleAppSearch(database, "a.msi", remember.length > 0);
  const plan = makePlan(actions, { ...targetOf(database), type: 2, remember, defaults });
  inject(database, { plan, program: relay, relay, warn: () => {} });
  warnings.push(...checkOwnRows(database, "a.msi", actions, remember));
  const path = join(tempFolder(), "injected.msi");
  writeFileSync(path, Buffer.concat(database.serialize()));
  return { path, database, warnings };
}

/** As msiinfo reads them. A table that was added stays, empty. */
const rowsOf = (path: string) =>
  Object.entries(tablesOf(path))
    .filter(([table]) => !table.startsWith("_"))
    .flatMap(([table, rows]) => rows.map((row) => `${table}\t${row}`))
    .sort();

test("the package's default is moved, and comes before that of the settings", () => {
  const { database, warnings } = injected(base, ["PORT"], { PORT: "90" });
  const values = ["PORT", "tsca.default.PORT"].map((name) => valueIn(database, name));
  expect([values, warnings, check(database)]).toEqual([["", "80"], [], []]);
  const bare = injected(makePackage().path, ["PORT"], { PORT: "90" });
  expect(valueIn(bare.database, "tsca.default.PORT")).toBe("90");
});

test("an edit of a remembered property sets its default, which the next build keeps", () => {
  const { path } = injected(makePackage().path, ["PORT"], { PORT: "80" });
  setProperties(path, { PORT: "90" });
  expect(rowsOf(path).filter((row) => /^Property\t(?:tsca\.default\.)?PORT\t/.test(row))).toEqual([
    "Property\ttsca.default.PORT\t90",
  ]);
  expect(check(Database.open(path))).toEqual([]);
  const { database } = injected(path, ["PORT"], { PORT: "80" });
  expect(valueIn(database, "tsca.default.PORT")).toBe("90");
});

test.each([
  ["x64", 18],
  ["x86", 2],
] as const)("an %s package searches its own view", (arch, type) => {
  const { database } = injected(makePackage({ arch }).path, ["PORT"]);
  expect(new Set(database.rows("RegLocator").map((row) => row.Type))).toEqual(new Set([type]));
});

test.each([
  ["no AppSearch", () => base],
  ["a conditioned AppSearch", () => changed(base, step("AppSearch", 60, "Not Installed"))],
])("a later build of a package with %s leaves no stale row", (_, make) => {
  const original = make();
  const first = injected(original, ["PORT", "MODE"], { MODE: "a" }).path;
  for (const remember of [["PORT"], []])
    expect(rowsOf(injected(first, remember).path)).toEqual(
      rowsOf(injected(original, remember).path),
    );
});

test.each([
  ["now always run too", ["PORT"], [step("AppSearch", 60, "Not Installed"), search("JAVA")]],
  ["also searches for PORT", ["PORT"], [search("PORT")]],
  ["Theirs always sets PORT", ["PORT"], [setter("PORT", "1"), step("Theirs", 990)]],
  ["Theirs reads PORT before", ["PORT"], [setter("URL", ":[PORT]"), step("Theirs", 10)]],
  ["API_TOKEN looks like a secret", ["API_TOKEN"], [property("API_TOKEN", "x")]],
  ["uses PROT. Did you mean PORT?", ["PROT"], []],
])("the build warns: %s", (text, remember, queries) => {
  const { warnings } = injected(changed(base, property("A", "1"), ...queries), remember);
  expect(warnings).toEqual([expect.stringContaining(text)]);
});

test("a property that the package hides is refused", () => {
  const path = changed(base, property("PIN", "1"), property("MsiHiddenProperties", "PIN"));
  expect(() => injected(path, ["PIN"])).toThrow("PIN is a secret, and every user can read");
});

test.each([
  ["remember-default", 'put `properties: { PORT: "80" }` in ca.config.ts', property("PORT", "80")],
  [
    "remember-secure",
    '<Property Id="PORT" Secure="yes" />',
    "DELETE FROM Property WHERE Property = 'SecureCustomProperties'",
  ],
  [
    "remember-search",
    "with no condition",
    "UPDATE InstallExecuteSequence SET Condition = 'NOT Installed' WHERE Action = 'AppSearch'",
  ],
])("where a WiX project stands in the way, %s says what to change", (rule, remedy, query) => {
  expect(check(Database.open(changed(injected(base, ["PORT"]).path, query)))).toMatchObject([
    { rule, severity: "error", remedy: expect.stringContaining(remedy) },
  ]);
});

const corpus = process.env.CA_CORPUS && join(process.env.CA_CORPUS, "msi");
test.skipIf(!corpus).each(corpus ? readdirSync(corpus) : ["the corpus"])(
  "%s takes five remembered properties with no new finding",
  (name) => {
    const path = join(corpus!, name);
    const { database } = injected(path, ["PORT", "B", "C", "D", "E"]);
    // As they are written, which is without a signature.
    const [edited, plain] = [database, Database.open(path)].map((one) =>
      check(Database.parse(Buffer.concat(one.serialize()), name)),
    );
    expect(edited).toEqual(plain);
  },
);
