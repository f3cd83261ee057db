/** The defences and faults of docs/security.md that no other file covers. */
import {
  chmodSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import * as e2e from "../support/index.js";

const ACTIONS = String.raw`
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { customAction } from "msi-actions";
const never = { condition: "0", data: { value: "[VALUE]" } };

export const planted = customAction(never, async ({ log, native, exec }) => {
  const name = ["plan", "ted"].join("");
  const tries = [
    () => createRequire(import.meta.url)(name),
    () => import(name),
    () => native.declare("planted.dll", "int Run()"),
    () => exec("planted.exe"),
  ];
  for (const attempt of tries) log(await (async () => attempt())().then(() => "found", () => "refused"));
});

export const busy = customAction(never, async ({ data, files, registry }) => {
  const [folder, delay] = data.value.split(",");
  const killer = "setTimeout(() => process.kill(process.pid), " + delay + ")";
  if (delay) await new Promise((online) => new Worker(killer, { eval: true }).on("online", online));
  for (let n = 0; delay || n < 20; n++) {
    await files.write(folder + "\\old.txt", "new " + n);
    await files.write(folder + "\\made\\" + n, "");
    if (delay) await registry.set("HKLM\\Software\\Busy\\" + n, "", n);
  }
});

export const store = customAction((session) => session.registry.set("HKLM\\Software\\Stored", "", 1));`;

const INSTALLER = "%SystemRoot%\\Installer";
let exe: string;
let msi: e2e.Package;
beforeAll(() => {
  const project = e2e.makeProject({ "actions/all.ts": ACTIONS });
  msi = e2e.makePackage();
  expect(project.ca("build", "--msi", msi.path).status).toBe(0);
  exe = project.path("dist/actions.exe");
});

describe.runIf(e2e.underWine)("what a standard user can prepare", () => {
  test("a module in C:\\node_modules, and a DLL or program in the current folder or on PATH", () => {
    e2e.writeText("C:\\node_modules\\planted\\index.js", "");
    const folder = join(exe, "..");
    writeFileSync(
      join(folder, "a.c"),
      "__declspec(dllexport) int Run(void) { return 0; } int main(void) { return 0; }",
    );
    e2e.tool("x86_64-w64-mingw32-gcc", ["-shared", "-o", "planted.dll", "a.c"], folder);
    e2e.tool("x86_64-w64-mingw32-gcc", ["-o", "planted.exe", "a.c"], folder);
    const env = { WINEPATH: e2e.windowsPath(folder), NODE_PATH: "C:\\node_modules" };
    const { stdout } = e2e.run(exe, ["Planted"], { cwd: folder, env });
    expect(stdout.match(/(?<=Planted: )(?:found|refused)/g)).toEqual(Array(4).fill("refused"));
  });

  test("a report that links to another file is replaced, not written through", () => {
    const ticket = "deferred,system,vital,x,1,run";
    const fnv = [...ticket].reduce(
      (hash, c) => BigInt.asUintN(64, (hash ^ BigInt(c.charCodeAt(0))) * 0x100000001b3n),
      0xcbf29ce484222325n,
    );
    const report = e2e.localPath(
      `${INSTALLER}\\msi-actions-${fnv.toString(16).padStart(16, "0")}.report`,
    );
    e2e.writeText("C:\\victim.txt", "kept");
    mkdirSync(e2e.localPath(INSTALLER), { recursive: true });
    linkSync(e2e.localPath("C:\\victim.txt"), report);
    expect(e2e.runCommandLine(`"${e2e.windowsPath(exe)}" --batch ${ticket}|install,`).code).toBe(
      1603,
    );
    expect([e2e.readText("C:\\victim.txt"), readFileSync(report, "utf16le")]).toEqual([
      "kept",
      expect.stringContaining("different builds"),
    ]);
    rmSync(report);
  });

  test("a journal folder that anyone can write fails the install", () => {
    const folder = e2e.localPath(`${INSTALLER}\\msi-actions-${msi.productCode}`);
    mkdirSync(folder, { recursive: true });
    chmodSync(folder, 0o777);
    const { code, log } = e2e.install(msi);
    expect([code, e2e.regValue("HKLM\\Software\\Stored")]).toEqual([1603, undefined]);
    expect(log).toContain("so it is not trusted");
    rmSync(folder, { recursive: true });
  });
});

describe.runIf(e2e.underWine)("faults", () => {
  test.each([
    ["altered", (bytes: Buffer) => bytes.fill(0xa5, 1_000_000, 1_000_100)],
    ["cut short", (bytes: Buffer) => bytes.subarray(0, 2_000_000)],
  ])("a payload that is %s runs nothing", (_, damage) => {
    const damaged = join(e2e.tempFolder({ "a.exe": damage(readFileSync(exe)) }), "a.exe");
    const { code, stdout } = e2e.run(damaged, ["Store"]);
    expect([code, stdout, e2e.leftovers()]).toEqual([
      1603,
      expect.stringContaining("is damaged. Get a new copy"),
      [],
    ]);
  });

  test("with nowhere to unpack, the log says so and no other folder is tried", () => {
    const folder = e2e.localPath(INSTALLER);
    renameSync(folder, `${folder}.away`);
    writeFileSync(folder, "");
    const { code, stdout } = e2e.run(exe, ["Store"]);
    rmSync(folder);
    renameSync(`${folder}.away`, folder);
    expect([code, stdout, e2e.leftovers()]).toEqual([
      1603,
      expect.stringContaining("cannot create the folder"),
      [],
    ]);
  });

  test.each([37, 211])("a host killed %i ms into its work is undone", (delay) => {
    e2e.writeText("C:\\Busy\\old.txt", "old");
    const { code, stdout } = e2e.run(exe, ["Busy", `VALUE=C:\\Busy,${delay}`]);
    expect([code, stdout]).toEqual([
      1603,
      expect.stringContaining("the host ended with exit code"),
    ]);
    expect([
      e2e.snapshotFiles("C:\\Busy"),
      e2e.snapshotRegistry("HKLM\\Software\\Busy"),
      e2e.leftovers(),
    ]).toEqual([{ "old.txt": "old" }, undefined, []]);
  });

  test("two launches at once keep out of each other's way", async () => {
    e2e.runCommandLine(`cmd /c start "" "${e2e.windowsPath(exe)}" Store`);
    expect(e2e.run(exe, ["Busy", "VALUE=C:\\Both"]).code).toBe(0);
    await expect.poll(e2e.leftovers, { timeout: 60_000 }).toEqual([]);
    expect([e2e.readText("C:\\Both\\old.txt"), e2e.regValue("HKLM\\Software\\Stored")]).toEqual([
      "new 19",
      1,
    ]);
  });
});
