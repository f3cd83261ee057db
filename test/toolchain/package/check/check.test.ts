import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findDefinitions } from "../../../../runtime/define/action.js";
import { computed, customAction, secret, z } from "../../../../runtime/index.js";
import { readExports } from "../../../../toolchain/package/check/exports.js";
import { checkOwnRows } from "../../../../toolchain/package/check/own-rows.js";
import { check, Database } from "../../../../toolchain/index.js";
import { inject } from "../../../../toolchain/package/inject/inject.js";
import {
  checkNoModule,
  componentOf,
  targetOf,
} from "../../../../toolchain/package/inject/inspect.js";
import { wrap } from "../../../../toolchain/payload/executable.js";
import { makePlan } from "../../../../toolchain/plan/plan.js";
import { BATCH_ENTRY } from "../../../../toolchain/plan/rows.js";
import { checkActions } from "../../../../toolchain/project/check-actions.js";
import { makePackage } from "../../../support/package.js";
import { ROOT, tempFolder, tool } from "../../../support/scratch.js";
import { SEED } from "../../../formats/msi/fixtures.js";
import { dllWith } from "./dll.js";

const relay = readFileSync(join(ROOT, "runtime/launcher/bin/x64/relay.dll"));
const files = { "readme.txt": "A sample.", "relay.dll": relay };
const xml = '<Binary Id="Dll" SourceFile="files/relay.dll" />';
const base = makePackage({ files, xml, properties: { PORT: "80" } }).path;

const insert = (table: string, row: Record<string, string | number>) => {
  const values = Object.values(row).map((value) =>
    typeof value === "string" ? `'${value}'` : value,
  );
  return `INSERT INTO \`${table}\` (\`${Object.keys(row).join("`, `")}\`) VALUES (${values.join(", ")})`;
};
const step = (Action: string, Sequence: number, Condition = "", table = "InstallExecuteSequence") =>
  insert(table, { Action, Condition, Sequence });
const action = (Action: string, Type: number, Source = "Dll", Target = "Relay") =>
  insert("CustomAction", { Action, Type, Source, Target });
const property = (Property: string, Value: string) => insert("Property", { Property, Value });

function seeded(queries: string[], from = base) {
  const path = join(tempFolder(), "seeded.msi");
  copyFileSync(from, path);
  tool("msibuild", [path, ...queries.flatMap((query) => ["-q", query])]);
  return Database.open(path);
}
const hide = (names: string) => property("MsiHiddenProperties", names);

test.each([
  ["error ICE03", "no identifier", [action("A-1", 1)]],
  ["error ICE03", "Binary table lacks", [action("A", 1, "Gone")]],
  ["warning ICE03", "300 characters", [action("A", 51, "P", "x".repeat(300))]],
  ["error ICE12", "before folders", [action("A", 35, "INSTALLDIR"), step("A", 950)]],
  ["error ICE12", "after that folder", [action("A", 51, "INSTALLDIR"), step("A", 1001)]],
  ["error ICE27", "Did you mean InstallFiles?", [step("InstalFiles", 4001)]],
  [
    "error ICE63",
    "2613",
    [action("A", 1025), step("A", 1501), step("RemoveExistingProducts", 1502)],
  ],
  ["error ICE68", "unknown base type 4", [action("A", 4)]],
  ["warning ICE68", "never gets", [action("A", 2049)]],
  ["error ICE72", "advertised", [action("A", 1), step("A", 1001, "", "AdvtExecuteSequence")]],
  ["error ICE75", "readme.txt", [action("A", 18, "readme.txt"), step("A", 950)]],
  ["error ICE77", "2762", [action("A", 1025), step("A", 6601)]],
  ["warning ICE82", "with InstallFiles", [action("A", 1), step("A", 4000)]],
  ["warning ICE93", "never runs", [action("ForceReboot", 1)]],
  ["error condition", "single =", [action("A", 1), step("A", 4001, "PORT == 1")]],
  [
    "error data-too-late",
    "Move Set before",
    [action("A", 1025), action("Set", 51, "A"), step("A", 4001), step("Set", 4002)],
  ],
  [
    "warning data-never-set",
    "Schedule Set",
    [action("A", 1025), action("Set", 51, "A"), step("A", 4001)],
  ],
  [
    "warning data-never-set",
    "Add, not ADD",
    [action("Add", 1025), action("Set", 51, "ADD"), step("Set", 4001), step("Add", 4002)],
  ],
  [
    "warning rollback-order",
    "before AddUser",
    [
      action("AddUser", 1025),
      action("RollbackAddUser", 1281),
      step("AddUser", 4001),
      step("RollbackAddUser", 4002),
    ],
  ],
  [
    "warning uninstall-on-upgrade",
    "AND NOT UPGRADINGPRODUCTCODE",
    [action("A", 1025), step("A", 4001, 'REMOVE="ALL" AND PURGE=1')],
  ],
  ["error missing-export", "Did you mean Relay?", [action("A", 1, "Dll", "relay")]],
  ["warning secret-logged", "command line", [action("A", 2, "Dll", "-p [DB_PASSWORD]")]],
  ["error secret-logged", "Add A to", [hide("PWD"), action("Set", 51, "A", "[PWD]")]],
  [
    "error secret-logged",
    "HideTarget",
    [hide("PWD;A"), action("A", 1025), action("Set", 51, "A", "[PWD]")],
  ],
  [
    "warning file-absent",
    "2753",
    ["UPDATE Component SET Condition = 'PORT'", action("A", 1042, "readme.txt"), step("A", 4001)],
  ],
  [
    "warning remove-too-early",
    "after InstallValidate",
    [action("A", 1), step("A", 1001, 'REMOVE="ALL" AND NOT UPGRADINGPRODUCTCODE')],
  ],
  ["warning remote-desktop", "16384", [action("A", 1026, "Dll", "-d [AppDataFolder]a")]],
  ["warning quoted-folder", '"[INSTALLDIR]."', [action("A", 2, "Dll", '-d "[INSTALLDIR]"')]],
])("a seeded fault gives %s: %s", (rule, text, queries) => {
  const findings = check(seeded(queries));
  expect(findings.map((finding) => `${finding.severity} ${finding.rule}`)).toEqual([rule]);
  expect(`${findings[0].message} ${findings[0].remedy}`).toContain(text);
});

const perUser = makePackage({ files, xml, scope: "user" }).path;
test("an elevated action in a per-user package is found", () => {
  expect(check(seeded([action("A", 3073)], perUser))).toMatchObject([
    { rule: "ICE105", table: "CustomAction", row: "A" },
  ]);
});

test("double-byte text that is not marked is found, and a write marks it", () => {
  const folder = tempFolder({ "page.idt": "\r\n\r\n936\t_ForceCodepage\r\n" });
  copyFileSync(base, join(folder, "a.msi"));
  tool("msibuild", ["a.msi", "-i", "page.idt"], folder);
  const database = seeded([property("NAME", "中文")], join(folder, "a.msi"));
  expect(check(database)).toMatchObject([{ rule: "double-byte", row: "中文" }]);
  expect(check(Database.parse(Buffer.concat(database.serialize()), "written.msi"))).toEqual([]);
});

test("an unsigned program is found, but only in a signed package", () => {
  const database = seeded([action("A", 1)]);
  expect(check(database)).toEqual([]);
  Object.assign(database, { signed: true });
  expect(check(database)).toMatchObject([{ rule: "unsigned-program", row: "Dll" }]);
});

test("the same actions, done right, give no finding", () => {
  const database = seeded([
    hide("PWD;A"),
    ...[action("Set", 51, "A", "[PWD]"), action("RollbackA", 1281), action("A", 9217)],
    ...[
      step("Set", 4001),
      step("RollbackA", 4002),
      step("A", 4003, 'REMOVE="ALL" AND NOT UPGRADINGPRODUCTCODE'),
    ],
    action("B", 2, "Dll", '"[INSTALLDIR]." "[PORT]" [INSTALLDIR]"x"'),
  ]);
  expect(check(database)).toEqual([]);
});

test("decorated names count on x86 alone", () => {
  expect(readExports(dllWith(["_A@4", "B@4"], "x86"))).toEqual(
    new Set(["_A@4", "_A", "A", "B@4", "B"]),
  );
  expect(readExports(dllWith(["_A@4"]))).toEqual(new Set(["_A@4"]));
});

test("a damaged DLL gives its names or nothing, and never throws", () => {
  const edits = fc.array(fc.tuple(fc.nat(580), fc.nat(255)), { maxLength: 12 });
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = dllWith(["A", "B"]);
      for (const [offset, value] of changes) bytes[offset] = value;
      expect(readExports(bytes) ?? new Set()).toBeInstanceOf(Set);
    }),
    { seed: SEED, numRuns: 1000 },
  );
  expect(readExports(relay.subarray(0, 2000))).toBeUndefined();
});

function injected(database: Database, type: 1 | 2 | 18, options: Record<string, object>) {
  const exports = Object.fromEntries(
    Object.entries(options).map(([name, own]) => [name, customAction(own, () => {})]),
  );
  const actions = checkActions(findDefinitions([{ file: "a.ts", exports }]));
  const plan = makePlan(actions, {
    ...targetOf(database),
    type,
    fileKey: type === 18 ? "readme.txt" : undefined,
    component: type === 18 ? componentOf(database, "readme.txt") : undefined,
  });
  inject(database, {
    plan,
    program: dllWith([BATCH_ENTRY, ...Object.keys(options)]),
    relay,
    warn: () => {},
  });
  return () => checkOwnRows(database, "a.msi", actions);
}

const USUAL = {
  Add: { data: { folder: "[INSTALLDIR]", port: "[PORT]" } },
  Mine: { as: "user", on: ["install", "repair"] },
  Purge: { on: "uninstall" },
  Later: { async: "wait" },
};
const LIVE = {
  Ask: { execute: "immediate", sequence: "both" },
  Login: { data: { password: secret("[PASSWORD]") } },
  Due: { as: "user", data: { list: computed(z.string()) } },
};
const dual = join(tempFolder(), "dual.msi");
copyFileSync(base, dual);
tool("msibuild", [
  dual,
  "-q",
  "UPDATE Property SET Value = '2' WHERE Property = 'ALLUSERS'",
  "-q",
  property("MSIINSTALLPERUSER", "1"),
]);
test("a dual-purpose package is known by its properties", () => {
  expect([base, dual].map((path) => targetOf(Database.open(path)).dualPurpose)).toEqual([
    false,
    true,
  ]);
});

const packages = {
  dual,
  machine: base,
  user: perUser,
  late: makePackage({ majorUpgrade: "late" }).path,
};
test.each(
  Object.entries(packages).flatMap(([name, path]) =>
    ([2, 18, 1] as const).map((type) => [type, name, path] as const),
  ),
)("the rows of Type %i in a %s package give no finding", (type, _, path) => {
  const database = Database.open(path);
  injected(database, type, type === 1 ? { ...USUAL, ...LIVE } : USUAL);
  expect(check(database)).toEqual([]);
});

test("a late upgrade runs the next version's file", () => {
  const theirs = [action("A", 1042, "readme.txt"), step("A", 3400, "UPGRADINGPRODUCTCODE")];
  expect(check(seeded(theirs, packages.late))).toMatchObject([{ rule: "file-replaced", row: "A" }]);
  expect(check(seeded(theirs))).toEqual([]);
  const ours = (type: 2 | 18) =>
    injected(Database.open(packages.late), type, { Old: { on: "replaced" } });
  expect(ours(18)).toThrow(/tsca\.rem\.Old.*--type 2/);
  expect(ours(2)()).toEqual([]);
});

test("our rows in a merge module are found, and not replaced", () => {
  const database = seeded([action("tsca.run.set.0A0A0A0A_0000_4000_8000_000000000001", 51, "P")]);
  expect(check(database)).toMatchObject([{ rule: "merge-module", severity: "error" }]);
  expect(() => checkNoModule(database, "a.msi")).toThrow("a.msi has actions from a merge module");
});

test("ForceReboot is a fault only beside our rows", () => {
  const database = seeded([step("ForceReboot", 6450, "NOT AFTERREBOOT")]);
  expect(check(database)).toEqual([]);
  expect(injected(database, 2, { Add: {} })()).toEqual([
    expect.stringContaining("Use ScheduleReboot"),
  ]);
});

test("an elevated action is a fault where each new user's first start is a repair", () => {
  const [{ Component }] = Database.open(base).rows("Component");
  const advertised = [
    insert("Registry", { Registry: "R", Root: 1, Key: "Software", Component_: Component }),
    `UPDATE Component SET Attributes = 260, KeyPath = 'R' WHERE Component = '${Component}'`,
    insert("Feature", { Feature: "Child", Feature_Parent: "Main", Level: 1, Attributes: 0 }),
    insert("Shortcut", {
      ...{ Shortcut: "Start", Directory_: "INSTALLDIR", Name: "Start" },
      ...{ Component_: Component, Target: "Child" },
    }),
  ];
  const rules = (...more: string[]) => check(seeded([...advertised, ...more])).map((f) => f.rule);
  const elevated = action("A", 3073);
  expect(rules(elevated)).toEqual(["repair-prompt"]);
  expect(rules(action("A", 1025))).toEqual([]);
  expect(rules(elevated, property("DISABLEADVTSHORTCUTS", "1"))).toEqual([]);
  expect(rules(elevated, "UPDATE Registry SET Root = 2")).toEqual([]);
  expect(rules(elevated, "UPDATE Shortcut SET Target = '[#readme.txt]'")).toEqual([]);
  expect(injected(seeded(advertised), 2, { Add: {} })()).toEqual([
    expect.stringContaining("the advertised shortcut Start"),
  ]);
  expect(injected(seeded(advertised), 2, { Mine: { as: "user" } })()).toEqual([]);
});

test("a quoted folder does no harm on the command line of our own exe", () => {
  const database = seeded([action("A", 2, "Dll", 'Configure /dir="[INSTALLDIR]"')]);
  const stub = readFileSync(join(ROOT, "runtime/launcher/bin/x64/launcher.exe"));
  database.setStream("Binary.Dll", wrap(stub, [Buffer.from("cabinet")]));
  expect(check(database)).toEqual([]);
});

test("the build refuses an error in its own rows, and is silent about the package's", () => {
  const database = seeded([hide("PWD"), property("PWD", "x"), action("Theirs", 4)]);
  expect(injected(database, 2, { Add: {} })()).toEqual([]);
  expect(injected(database, 2, { Add: { data: { a: "[PWD]" } } })).toThrow(
    /tsca\.add\.Add.*secret\(\)/,
  );
});

test("the build warns of each name that the package lacks", () => {
  const data = {
    a: "[PROT][#readme.text][$Gone][INSTALLDIR][SET][TempFolder][%PATH][#readme.txt]",
  };
  const warnings = injected(seeded([action("Set", 51, "SET")]), 2, {
    Add: { data, condition: "&Mian=3 AND VersionNT" },
  })();
  expect(warnings.map((text) => text.replace("a.ts: Add: the package has no ", ""))).toEqual([
    "property or folder PROT, so it can come only from the command line. Did you mean PORT?",
    "file readme.text, so it is empty. Did you mean readme.txt?",
    "component Gone, so it is empty.",
    "feature Mian, so it is empty. Did you mean Main?",
  ]);
});

const corpus = process.env.CA_CORPUS && join(process.env.CA_CORPUS, "msi");
test.skipIf(!corpus).each(corpus ? readdirSync(corpus) : ["the corpus"])(
  "%s has no error, with our rows or without",
  (name) => {
    const database = Database.open(join(corpus!, name));
    const before = check(database);
    expect(before.filter(({ severity }) => severity === "error")).toEqual([]);
    injected(database, 2, USUAL);
    expect(check(Database.parse(Buffer.concat(database.serialize()), "written.msi"))).toEqual(
      before,
    );
  },
);
