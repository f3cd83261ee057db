import { symlinkSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import {
  install,
  localPath,
  type Package,
  readText,
  regValue,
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
} from "../support/scene.js";

const ACTIONS = {
  all: `{
    rollback: async (s) => trace("rollback " + s.state.get("id") + " sees " + (await s.files.readText(at("overwritten.txt")))),
    commit: (s) => trace("commit " + s.state.get("id")),
  }, async (s) => { s.state.set("id", 7); await changeAll(s); }`,
  "at-commit": `{ execute: "commit" }, (s) => trace("mode " + s.mode)`,
  "at-rollback": `{ execute: "rollback" }, (s) => trace("mode " + s.mode)`,
  "by-user": `{ as: "user", condition: "MIXED" }, async (s) => {
    await changeUser(s);
    await s.registry.set(USER_KEY, "Number", 1);
  }`,
  careless: `{ onError: "continue", condition: "CARELESS" }, async (s) => {
    await s.files.write(at("overwritten.txt"), "careless");
    await s.files.write(at("careless/file.txt"), "careless");
    await s.registry.removeKey(KEY);
    throw new Error("half done");
  }`,
  dies: `{ condition: "DIE", rollback: (s) => trace("rollback " + s.state.get("step")) }, async (s) => {
    await s.files.remove(at("new"));
    await s.registry.set(KEY, "Text", "dying");
    s.state.set("step", "half");
    process.kill(process.pid, "SIGKILL");
  }`,
  last: `async (s) => {
    await s.files.write(at("shared.txt"), "last");
    await s.registry.set(s.user.hive + USER_KEY.slice(4), "Number", 2);
  }`,
  linked: `{ condition: "LINKED" }, async (s) => {
    for (const name of ["folder-link/kept.txt", "folder-link/new.txt", "file-link"]) {
      await s.files.write(at(name), "steered").then(() => trace("wrote " + name), (e) => trace(e.code));
    }
    trace("outside: " + (await s.files.readText(at("outside/kept.txt"))));
  }`,
};

let msi: Package;
beforeAll(() => void (msi = packageWith(ACTIONS)));

test("a failure at the very end undoes system and user batches, latest first", () => {
  const before = setScene();
  const failed = install(msi, { CA_FAIL: "1", MIXED: "1" });
  expect(takeTrace()).toEqual([
    "changed install 1.0.0",
    "changed the user's",
    "mode rollback",
    "rollback 7 sees install 1.0.0",
  ]);
  expect(snapshot()).toEqual(before);
  expect(complaints(failed)).toEqual([]);
  expect(failed.code).not.toBe(0);
});

test("a host that is killed in mid-action fails the install, and its half-done work is undone", () => {
  const before = setScene();
  const failed = install(msi, { DIE: "1" });
  expect(takeTrace()).toEqual([
    "changed install 1.0.0",
    "rollback half",
    "mode rollback",
    "rollback 7 sees install 1.0.0",
  ]);
  expect(snapshot()).toEqual(before);
  expect(complaints(failed)).toEqual([expect.stringMatching(/^Dies: error: the host /)]);
  expect(failed.code).not.toBe(0);
});

test('an action that fails under onError: "continue" is undone alone, and the rest commit', () => {
  const before = setScene();
  const done = install(msi, { CARELESS: "1" });
  expect(done.code).toBe(0);
  expect(done.log).toContain("Careless: warning: it is undone, and setup goes on.");
  expect(takeTrace()).toEqual(["changed install 1.0.0", "commit 7", "mode commit"]);
  const texts = ["overwritten.txt", "careless\\file.txt", "shared.txt"].map((n) => readText(at(n)));
  expect(texts).toEqual(["install 1.0.0", undefined, "last"]);
  expect(regValue(`${KEY}\\New\\Deep`, "Big")).toBe(2n ** 63n);
  uninstall(msi);
  expect(snapshot()).toEqual(before);
});

test("with rollback disabled, commit code runs once and no journal stays", () => {
  const before = setScene();
  expect(install(msi, { DISABLEROLLBACK: "1" }).code).toBe(0);
  expect(takeTrace()).toEqual(["changed install 1.0.0", "commit 7", "mode commit"]);
  expect(snapshot().leftovers).toEqual([expect.stringContaining(msi.productCode)]);
  uninstall(msi, { DISABLEROLLBACK: "1" });
  expect(snapshot()).toEqual(before);
});

test.runIf(underWine)("a symlink is not followed, in a removed tree or in a written path", () => {
  setScene();
  writeText(at("outside\\kept.txt"), "kept");
  for (const folder of ["", "removed\\deep\\"]) {
    symlinkSync(localPath(at("outside")), localPath(at(`${folder}folder-link`)));
    symlinkSync(localPath(at("outside\\kept.txt")), localPath(at(`${folder}file-link`)));
  }
  const before = snapshot();
  expect(install(msi, { LINKED: "1" }).code).toBe(0);
  expect(takeTrace().slice(1, 5)).toEqual(["ELOOP", "ELOOP", "ELOOP", "outside: kept"]);
  expect(snapshot().files).not.toHaveProperty(["removed"]);
  uninstall(msi);
  expect(snapshot()).toEqual(before);
});

test("a Type 18 exe rolls back a failed install", () => {
  const failing = packageWith({ all: "changeAll" }, { type: 18 });
  const before = setScene();
  expect(install(failing, { CA_FAIL: "1" }).code).not.toBe(0);
  expect(takeTrace()).toEqual(["changed install 1.0.0"]);
  expect(snapshot()).toEqual(before);
});
