import { beforeAll, expect, test } from "vitest";
import { install, leftovers, makePackage, makeProject, readText, tool } from "../support/index.js";

const VALUES = {
  DB: "Server=db1;Database=shop",
  FOLDER: "C:\\Program Files\\Acme\\",
  UNC: "\\\\files\\share\\acme\\",
  BRACKETS: "a[b]{c} [ProductName] {[DB]} [\\[] [~] {{x}} ]{",
  QUOTES: ` say "hi"  \\" /DB="x" 'y' `,
  LINES: "one\r\ntwo\n\tthree",
  SCRIPTS: "Données 設定 שלום 😀",
  SHELL: "%PATH% ^ & | <=> , ~ --batch",
  NEAR: "~0123456789abcd.",
  LONG: "0123456789".repeat(600),
};
const LITERAL = "é設定ש😀 ".repeat(100);
const data = {
  ...Object.fromEntries(Object.keys(VALUES).map((name) => [name, `[${name}]`])),
  long: `${LITERAL}[DB][\\[]0[\\]]${LITERAL}`,
  groups: "{db=[DB]}{none=[UNSET]}{plain}",
  empty: "[UNSET]",
};
const project = makeProject({
  "actions/save.ts": `import { writeFileSync } from "node:fs";
    import { customAction, input, z } from "msi-actions";
    export const action = customAction(
      { data: { ...${JSON.stringify(data)}, dir: "[INSTALLDIR]",
        port: input("[PORT]", z.coerce.number().default(8080)) } },
      ({ data, event, mode, product }) => {
        const items = ["code"];
        writeFileSync(data.dir + "seen.json", JSON.stringify({ data, event, mode, product, item: items[0] }));
      },
    );`,
  "actions/order.ts": `import { customAction } from "msi-actions";
    const say = (options) => customAction(options, (session) => session.log("ran"));
    export const a = say({ after: "C" });
    export const b = say({ condition: 'DB >< "shop"\\n  AND NOT UNSET' });
    export const c = say({});
    export const d = say({ before: "B" });
    export const e = say({ condition: "UNSET" });
    export const f = say({ on: "repair" });
    export const g = say({ condition: 'DB <> "${"x".repeat(245)}"' });
    export const h = say({ condition: 'DB = "${"x".repeat(245)}"' });
    export const early = say({ after: "StartServices" });
    ${Array.from({ length: 100 }, (_, n) => `export const n${n + 100} = say({ data: { db: "[DB]" } });`).join("")}`,
});
const msi = makePackage();
beforeAll(() => expect(project.ca("build", "--msi", msi.path)).toMatchObject({ status: 0 }));

test("a value that holds the boundary stops the batch, and sets no other key", () => {
  const [boundary] = /~[0-9a-f]{14}\./.exec(tool("msiinfo", ["export", msi.path, "CustomAction"]))!;
  const { code, log } = install(msi, { UNC: `a${boundary}b` });
  expect(code).toBe(1603);
  expect(log).toContain("A property holds the boundary");
  expect(log).not.toContain(": ran");
  expect(readText(`${msi.installDir}seen.json`)).toBeUndefined();
  expect(leftovers()).toEqual([]);
});

let log = "";
test("awkward values and long templates arrive character for character", () => {
  const installation = install(msi, VALUES);
  log = installation.log;
  expect(installation.code, log.match(/.*error.*/g)?.join("\n")).toBe(0);
  expect(JSON.parse(readText(`${msi.installDir}seen.json`)!)).toEqual({
    data: {
      ...VALUES,
      long: `${LITERAL}${VALUES.DB}[0]${LITERAL}`,
      groups: `db=${VALUES.DB}{plain}`,
      empty: "",
      dir: msi.installDir,
      port: 8080,
    },
    event: "install",
    mode: "deferred",
    product: {
      code: msi.productCode,
      upgradeCode: msi.upgradeCode,
      name: msi.name,
      version: "1.0.0",
      manufacturer: "Example",
    },
    item: "code",
  });
});

test("in that install, the actions that were due ran once each, in order", () => {
  const hundred = Array.from({ length: 100 }, (_, n) => `N${n + 100}`);
  expect(log.match(/\w+(?=: ran)/g)).toEqual([..."DBCAG", ...hundred, "Early"]);
});
