import { chmodSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { copyExample } from "../support/example.js";
import {
  expand,
  install,
  leftovers,
  localPath,
  readText,
  reg,
  regValue,
  snapshotFiles,
  snapshotRegistry,
  uninstall,
  writeText,
} from "../support/index.js";
import { twinOf } from "../support/twin.js";

const PROFILE_LIST = "HKLM\\Software\\Microsoft\\Windows NT\\CurrentVersion\\ProfileList";
const FOLDERS = "HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders";
const LOW = "{A520A1A4-1780-4FF6-BD18-167343C5AF16}";
const KEY = "HKCU\\Software\\Acme";
const LOCAL = "%LOCALAPPDATA%\\Acme";
const GOING = [
  LOCAL,
  "C:\\ProgramData\\Acme",
  "C:\\Low\\Acme",
  "C:\\users\\Away\\AppData\\Local\\Acme",
];

const WHO = `import { customAction } from "msi-actions";
export const action = customAction({ on: "uninstall" }, ({ user, log }) => log(\`I am \${user.name}.\`));`;

test("the example's data outlives an upgrade and a failed uninstall, and goes at uninstall", () => {
  const example = copyExample("app-data", { "actions/who.ts": WHO });
  const msi = example.build("1.0.0");
  const twin = twinOf(example.folder);
  const add = () => twin("install", {}, () => install(msi));
  const remove = (properties = {}) =>
    twin("uninstall", properties, () => uninstall(msi, properties));
  for (const folder of [...GOING, "%APPDATA%\\Acme"]) writeText(`${folder}\\Notes\\a.txt`, "note");
  chmodSync(localPath(`${LOCAL}\\Notes\\a.txt`), 0o444);
  writeText(`%APPDATA%\\Acme\\Notes\\${"n".repeat(150)}\\${"m".repeat(150)}`, "long");
  writeText("%APPDATA%\\Acme\\Notes\\key.lic", "licence");
  writeText("C:\\Elsewhere\\keep.txt", "keep");
  symlinkSync(localPath("C:\\Elsewhere"), localPath(`${LOCAL}\\Notes\\linked`), "junction");
  reg("add", `${KEY}\\Notes`, "/v", "Theme", "/d", "dark");
  reg("add", FOLDERS, "/v", LOW, "/d", "C:\\Low", "/f");
  reg(
    "add",
    `${PROFILE_LIST}\\S-1-5-21-1-2-3-1002`,
    "/v",
    "ProfileImagePath",
    "/d",
    "C:\\users\\Away",
  );
  writeText("C:\\users\\Away\\NTUSER.DAT", "");
  const files = () => [...GOING, "%APPDATA%\\Acme"].map(snapshotFiles);
  const before = files();

  // Wine never sets UPGRADINGPRODUCTCODE, so the old side of an upgrade is run as Windows runs it.
  add();
  const successor = "{00000000-0000-4000-8000-000000000002}";
  expect(remove({ UPGRADINGPRODUCTCODE: successor }).code).toBe(0);
  expect(files()).toEqual(before);

  add();
  expect(remove({ CA_FAIL: "1" }).log).toContain(`removing ${expand(LOCAL)}\\Notes`);
  expect(files()).toEqual(before);
  expect(regValue(`${KEY}\\Notes`, "Theme")).toBe("dark");

  add();
  const { code, log } = remove();
  expect(code).toBe(0);
  expect(files()).toEqual([
    ...GOING.map(() => undefined),
    { Notes: "<folder>", "Notes\\key.lic": "licence" },
  ]);
  expect(snapshotRegistry(KEY)).toBeUndefined();
  expect(readText("C:\\Elsewhere\\keep.txt")).toBe("keep");
  expect(log).toContain("is skipped. Cannot load the hive C:\\users\\Away\\NTUSER.DAT");
  expect(log).toContain(`I am ${expand("%USERNAME%")}.`);
  expect(leftovers()).toEqual([]);
});
