import { chmodSync, rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import {
  install,
  leftovers,
  localPath,
  type Package,
  readText,
  reg,
  regValue,
  repair,
  run,
  snapshotFiles,
  tool,
  underWine,
  uninstall,
  writeText,
} from "../support/index.js";
import {
  at,
  complaints,
  KEY,
  packageWith,
  setScene,
  snapshot,
  takeTrace,
  USER_KEY,
} from "../support/scene.js";

const ACTIONS = {
  all: `{
    on: ["install", "repair"],
    data: { site: "[SITE]" },
    uninstall: (s) => trace("uninstall " + s.data.site + " " + s.state.get("runs")),
  }, async (s) => {
    s.state.set("runs", (s.state.get("runs") ?? 0) + 1);
    await changeAll(s);
  }`,
  forever: `{ permanent: true, condition: "FOREVER" }, async (s) => {
    await s.files.write(at("forever.txt"), "stays");
    await s.registry.set(KEY, "Forever", "stays");
  }`,
};

/**
 To roll back these, Wine unregisters the product, and then it could not be removed again.
 */
const NOT_UNDONE_BY_WINE = ["RemoveFiles", "RegisterProduct", "PublishFeatures", "PublishProduct"];

let msi: Package;
beforeAll(() => {
  msi = packageWith(ACTIONS);
  for (const action of underWine ? NOT_UNDONE_BY_WINE : []) {
    const skip = "UPDATE `InstallExecuteSequence` SET `Condition` = 'NOT CA_FAIL'";
    tool("msibuild", [msi.path, "-q", `${skip} WHERE Action = '${action}'`]);
  }
});

test("the originals outlast a repair and a failed uninstall, and come back at uninstall", () => {
  const before = setScene();
  expect(install(msi, { SITE: "shop" }).code).toBe(0);
  expect(snapshot().files).toMatchObject({
    "target.txt": "original moved.txt",
    "copied\\deep\\b.txt": "original moved\\deep\\b.txt",
  });
  expect(repair(msi, { SITE: "shop" }).code).toBe(0);
  expect(takeTrace()).toEqual(["changed install 1.0.0", "changed repair 1.0.0"]);
  expect(regValue(KEY, "Text")).toBe("repair 1.0.0");

  const repaired = snapshot();
  const failed = uninstall(msi, { CA_FAIL: "1" });
  expect(failed.code).not.toBe(0);
  expect(takeTrace()).toEqual(["uninstall shop 2"]);
  expect(snapshot()).toEqual(repaired);

  const removed = uninstall(msi);
  expect(takeTrace()).toEqual(["uninstall shop 2"]);
  expect(snapshot()).toEqual(before);
  expect([failed, removed].flatMap(complaints)).toEqual([]);
});

test("uninstall leaves what is permanent and what someone has changed, and minds nothing gone", () => {
  const before = setScene();
  install(msi, { FOREVER: "1" });
  reg("add", KEY, "/v", "Text", "/d", "theirs", "/f");
  writeText(at("overwritten.txt"), "theirs");
  rmSync(localPath(at("new\\deep\\file.txt")));
  const removed = uninstall(msi);
  expect(removed.code).toBe(0);
  const values = { ...before.machine![""], Text: '"theirs"', Forever: '"stays"' };
  expect(snapshot()).toEqual({
    ...before,
    files: { ...before.files, "overwritten.txt": "theirs", "forever.txt": "stays" },
    machine: { ...before.machine, "": values },
  });
  expect(complaints(removed)).toEqual([
    expect.stringContaining(`${KEY}\\Text was changed after the install`),
    expect.stringContaining(`${at("overwritten.txt")} was changed after the install`),
  ]);
});

test("a Type 18 exe undoes the install before it is removed itself", () => {
  const installed = packageWith({ all: "changeAll" }, { type: 18 });
  const before = setScene();
  install(installed);
  expect(readText(at("overwritten.txt"))).toBe("install 1.0.0");
  uninstall(installed);
  expect(snapshot()).toEqual(before);
  expect(snapshotFiles(installed.installDir)).toBeUndefined();
});

test("a per-user package keeps a record of that user's own, and is undone", () => {
  const perUser = packageWith({ user: '{ as: "user" }, changeUser' }, { scope: "user" });
  const before = setScene();
  expect(install(perUser).code).toBe(0);
  expect(regValue(USER_KEY, "Text")).toBe("install 1.0.0");
  expect(leftovers()).toEqual([expect.stringMatching(/\\Local\\msi-actions-\{.*\}-S-1-5-/)]);
  uninstall(perUser);
  expect(snapshot()).toEqual(before);
});

test("a package installed with ALLUSERS=1 on the command line is undone without it", () => {
  const either = packageWith({ user: "changeUser" }, { scope: "user" });
  const before = setScene();
  expect(install(either, { ALLUSERS: "1" }).code).toBe(0);
  expect(readText(at("user.txt"))).toBe("install 1.0.0");
  // Windows always sets ALLUSERS for a per-machine product; Wine only if it is named by its code.
  expect(run("msiexec", ["/x", either.productCode, "/qn"]).code).toBe(0);
  expect(snapshot()).toEqual(before);
});

test.runIf(underWine)(
  "a record that any user can write is refused, and the product still goes",
  () => {
    setScene();
    install(msi);
    const store = leftovers().find((path) => path.includes(msi.productCode))!;
    chmodSync(localPath(`${store}\\record\\record.json`), 0o666);
    takeTrace();
    const installed = snapshot();
    const removed = uninstall(msi);
    expect(removed.log).toMatch(/record\.json is a link, or users other than administrators can/);
    expect(takeTrace()).toEqual([]);
    expect(snapshot()).toEqual(installed);
    expect([removed.code, readText(`${msi.installDir}readme.txt`)]).toEqual([0, undefined]);
    rmSync(localPath(store), { recursive: true });
  },
);
