import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { makeCertificates } from "../support/certificates.js";
import { copyExample } from "../support/example.js";
import * as e2e from "../support/index.js";

const { install, localPath, reg, tool, underWine, uninstall } = e2e;
const STRICT = ["-Wall", "-Wextra", "-Werror"];
const PATIENT = { timeout: 20_000 };
const linesOf = (path: string) =>
  existsSync(localPath(path)) ? e2e.readText(path).trim().split(/\r?\n/) : [];
const ourLines = ({ log }: e2e.Installation) =>
  log.match(/\b(?:Close|Restart|Launch|Legacy|Open|Trust|Start): .*/g)?.join("\n");

// With no display, Wine makes windows only with this driver.
beforeAll(() => {
  if (underWine) reg("add", "HKCU\\Software\\Wine\\Drivers", "/v", "Graphics", "/d", "null", "/f");
});

test("the running-app example is started, closed for its upgrade and started again", async () => {
  const example = copyExample("running-app");
  const [older, newer] = [1, 2].map((version) => {
    const flags = [...STRICT, "-mwindows", `-DVERSION=${version}`, "-o", "clock.exe", "clock.c"];
    tool("x86_64-w64-mingw32-gcc", flags, example.folder);
    return example.build(`${version}.0.0`);
  });
  const history = () => linesOf("%TEMP%\\acme-clock.log");

  const first = `msiexec /i "${e2e.windowsPath(older.path)}" /qb`;
  expect(e2e.runCommandLine(first).code).toBe(0);
  await expect.poll(history, PATIENT).toEqual(["1 started --welcome"]);

  const upgrade = install(newer);
  expect(upgrade.code, ourLines(upgrade)).toBe(0);
  expect(ourLines(upgrade)).not.toContain("warning");
  expect(upgrade.log).toMatch(
    /Closed C:\\Program Files\\Acme Clock\\clock\.exe[^]*InstallValidate/,
  );
  await expect
    .poll(history, { ...PATIENT, message: ourLines(upgrade) })
    .toEqual(["1 started --welcome", "1 closed", "2 started --restarted"]);

  expect(uninstall(newer).code).toBe(0);
  expect(history().slice(3)).toEqual(["2 closed"]);
  expect(existsSync(localPath("C:\\Program Files\\Acme Clock"))).toBe(false);
  expect(e2e.leftovers()).toEqual([]);
});

/** An exit dialog with a Finish button, which wixl cannot make. */
const EXIT_DIALOG = [
  "CREATE TABLE `Dialog` (`Dialog` CHAR(72) NOT NULL, `HCentering` SHORT, `VCentering` SHORT, `Width` SHORT, `Height` SHORT, `Attributes` LONG, `Title` CHAR(128), `Control_First` CHAR(50), `Control_Default` CHAR(50), `Control_Cancel` CHAR(50) PRIMARY KEY `Dialog`)",
  "CREATE TABLE `Control` (`Dialog_` CHAR(72) NOT NULL, `Control` CHAR(50) NOT NULL, `Type` CHAR(20), `X` SHORT, `Y` SHORT, `Width` SHORT, `Height` SHORT, `Attributes` LONG, `Property` CHAR(72), `Text` CHAR(255), `Control_Next` CHAR(50), `Help` CHAR(50) PRIMARY KEY `Dialog_`, `Control`)",
  "CREATE TABLE `ControlEvent` (`Dialog_` CHAR(72) NOT NULL, `Control_` CHAR(50) NOT NULL, `Event` CHAR(50) NOT NULL, `Argument` CHAR(255) NOT NULL, `Condition` CHAR(255), `Ordering` SHORT PRIMARY KEY `Dialog_`, `Control_`, `Event`, `Argument`, `Condition`)",
  "INSERT INTO `Dialog` (`Dialog`, `HCentering`, `VCentering`, `Width`, `Height`, `Attributes`, `Title`, `Control_First`) VALUES ('ExitDialog', 50, 50, 200, 100, 3, 'Done', 'Finish')",
  "INSERT INTO `Control` (`Dialog_`, `Control`, `Type`, `X`, `Y`, `Width`, `Height`, `Attributes`, `Text`) VALUES ('ExitDialog', 'Finish', 'PushButton', 10, 10, 56, 17, 3, 'Finish')",
  "INSERT INTO `InstallUISequence` (`Action`, `Sequence`) VALUES ('ExitDialog', -1)",
];
const onFinish = (event: string, argument: string, order: number) =>
  `INSERT INTO ControlEvent (Dialog_, Control_, Event, Argument, Condition, Ordering) VALUES ('ExitDialog', 'Finish', '${event}', '${argument}', '1', ${order})`;

test("the manual's own rows launch from the Finish button, and close before InstallValidate", async () => {
  const page = readFileSync(join(e2e.ROOT, "docs/operations/programs.md"), "utf8");
  const sample = (mark: string) =>
    page.split(/^```\w*$/m).find((part, index) => index % 2 === 1 && part.includes(mark))!;
  const row = (id: string) =>
    `INSERT INTO CustomAction (Action, Type, Source, Target) VALUES ('${id}', 66, ` +
    `${sample(`Id="${id}"`).replace(/[^]*BinaryKey="(.*?)" ExeCommand=('.*?')[^]*/, "'$1', $2")})`;
  const project = e2e.makeProject({
    "actions/close.ts": sample('"replaced"'),
    "actions/launch.ts": sample('condition: "0"'),
  });
  const programs = {
    NotesExe: "examples/running-app/clock.c",
    press: "test/support/press-finish.c",
  };
  for (const [name, source] of Object.entries(programs)) {
    const flags = [...STRICT, "-mwindows", "-DVERSION=7", "-o", `${name}.exe`];
    tool("x86_64-w64-mingw32-gcc", [...flags, join(e2e.ROOT, source)], project.folder);
  }
  const msi = e2e.makePackage({ files: { NotesExe: readFileSync(project.path("NotesExe.exe")) } });
  const change = (...queries: string[]) =>
    tool("msibuild", [msi.path, ...queries.flatMap((query) => ["-q", query])]);
  change("UPDATE File SET FileName = 'notes.exe'");
  expect(project.ca("build", "--msi", msi.path)).toMatchObject({ status: 0 });
  change(
    ...[...EXIT_DIALOG, row("LaunchNotes"), row("CloseEarly")],
    ...[onFinish("DoAction", "LaunchNotes", 1), onFinish("EndDialog", "Return", 999)],
    "INSERT INTO InstallExecuteSequence (Action, Condition, Sequence) VALUES ('CloseEarly', 'Installed', 1399)",
  );
  const history = () => linesOf("%TEMP%\\acme-clock.log").filter((line) => line.startsWith("7"));

  const [press, path] = [project.path("press.exe"), msi.path].map(e2e.windowsPath);
  expect(e2e.runCommandLine(`"${press}" msiexec /i "${path}"`).code).toBe(0);
  await expect.poll(() => history().map((line) => line.trim()), PATIENT).toEqual(["7 started"]);

  const removed = uninstall(msi);
  expect(history().slice(1)).toEqual(["7 closed"]);
  expect(removed.log).not.toContain("Close: Closed");
  expect(e2e.readText("%SystemRoot%\\Logs\\msi-actions-Close.log")).toMatch(
    /Closed .*notes\.exe[^]*starts no program again/,
  );
  expect(existsSync(localPath(msi.installDir))).toBe(false);
  expect(e2e.leftovers()).toEqual([]);
});

const ACTIONS = String.raw`
  import { customAction } from "msi-actions";
  import * as ready from "msi-actions/actions";
  const again = ready.restartPrograms;
  export const close = customAction({ commit: again, rollback: again }, async (session) => {
    const closed = await ready.closePrograms(session, { folder: "c:/tools/acme", restart: true });
    session.log(JSON.stringify(closed.map(({ pid, forced }) => [pid, forced])));
  });
  export const legacy = customAction(async (session) => {
    await ready.removeLegacyProduct(session, { name: /^Old Acme/ });
  });
  export const open = customAction({ data: { program: "[INSTALLDIR]a.exe" } }, async (session) => {
    const rule = { name: "msi-actions test", ...session.data, port: 49321, enabled: false };
    session.log("added: " + await ready.addFirewallRule(session, rule));
  });
  export const start = customAction({ execute: "commit" }, async (session) => {
    const options = { args: ["a b\\", '"'], workingFolder: "C:\\Tools", evenIfSilent: true };
    await ready.launchProgram(session, "C:\\Tools\\Acme 2\\tool.exe", options);
  });
  export const trust = customAction(async (session) => {
    const file = session.asset("server.pfx");
    await ready.installCertificate(session, { file, password: "wrong" }).catch((e) => session.log(e.message));
    const { thumbprint } = await ready.installCertificate(session, { file, password: "s3cret" });
    session.log("thumbprint " + thumbprint);
    await ready.installCertificate(session, { file: session.asset("root.pem"), store: "TrustedPeople" });
  });`;

test("an exe closes and starts programs, removes an old product, and installs certificates", async () => {
  const [ours, theirs] = ["C:\\Tools\\Acme\\bin\\tool.exe", "C:\\Tools\\Acme 2\\tool.exe"];
  const old = "C:\\Old Acme\\uninstall.exe";
  const built = join(e2e.tempFolder(), "stubborn.exe");
  tool("x86_64-w64-mingw32-gcc", [
    ...STRICT,
    "-o",
    built,
    join(e2e.ROOT, "test/support/stubborn.c"),
  ]);
  for (const path of [ours, theirs, old].map(localPath)) {
    mkdirSync(dirname(path), { recursive: true });
    copyFileSync(built, path);
  }
  const entry = "HKLM\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Old Acme";
  for (const [name, data] of Object.entries({ DisplayName: "Old Acme 1.0", UninstallString: old }))
    reg("add", entry, "/v", name, "/d", data, "/f", "/reg:32");
  const { root, authority, server, pfx } = makeCertificates("s3cret");
  const project = e2e.makeProject({
    "actions/all.ts": ACTIONS,
    "actions/assets/server.pfx": pfx,
    "actions/assets/root.pem": root.pem,
  });
  const msi = e2e.makePackage();
  expect(project.ca("build", "--msi", msi.path)).toMatchObject({ status: 0 });

  const starts = () => linesOf("C:\\stubborn.log").map((line) => line.split("|"));
  const started = (count: number) => expect.poll(starts, PATIENT).toHaveLength(count);
  const running = () => {
    const pids = e2e
      .runCommandLine("wmic process get ProcessId")
      .stdout.replaceAll("\0", "")
      .match(/\d+/g)!;
    return starts().map(([pid]) => pids.includes(pid));
  };
  const stored = () => {
    const keys = reg("query", "HKLM\\Software\\Microsoft\\SystemCertificates", "/s", "/v", "Blob");
    const places = { MY: server, CA: authority, TRUSTEDPEOPLE: root };
    return Object.entries(places).map(([store, { thumbprint }]) =>
      keys.toUpperCase().includes(`\\${store}\\CERTIFICATES\\${thumbprint}`),
    );
  };
  for (const [index, path] of [ours, theirs].entries()) {
    e2e.runCommandLine(`cmd /c start "" /b "${path}" --first`);
    await started(index + 1);
  }

  const failed = install(msi, { CA_FAIL: "1" });
  expect(ourLines(failed)).toContain(`Close: [[${starts()[0][0]},true]]`);
  await started(4);
  expect(starts()[2][1]).toMatch(/\\Un_A\.exe"? \/S _\?=C:\\Old Acme$/);
  expect(existsSync(localPath("C:\\Old Acme"))).toBe(false);
  expect(starts()[3].slice(1)).toEqual([`"${ours}"`, "C:\\Tools\\Acme\\bin"]);
  expect(running().slice(1)).toEqual([true, false, true]);
  expect(stored()).toEqual([false, false, false]);

  const installed = install(msi);
  expect(ourLines(installed)).not.toMatch(/warning|error:/);
  expect(ourLines(installed)).toContain("Open: added: true");
  expect(ourLines(installed)).toMatch(/Trust: Cannot open .*server\.pfx.*Check the password/);
  expect(ourLines(installed)).toContain(`Trust: thumbprint ${server.thumbprint}`);
  await started(6);
  expect(
    starts()
      .slice(4)
      .map(([, ...rest]) => rest)
      .sort(),
  ).toEqual([
    [String.raw`"${theirs}" "a b\\" "\""`, "C:\\Tools"],
    [`"${ours}"`, "C:\\Tools\\Acme\\bin"],
  ]);
  expect(stored()).toEqual([true, true, true]);

  const removed = uninstall(msi);
  expect(removed.log).not.toMatch(/: warning: /);
  expect(stored()).toEqual([false, false, false]);
  expect(e2e.leftovers()).toEqual([]);
});
