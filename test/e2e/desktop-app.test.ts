import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyExample, runLifeCycle } from "../support/example.js";
import * as e2e from "../support/index.js";

const { expand, localPath, readText, reg, underWine, writeText } = e2e;
const APP = "C:\\Program Files\\Acme Notes";
const SHELL_FOLDERS =
  "HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders";
const ENVIRONMENT = "HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment";
const DESKTOP = "%USERPROFILE%\\OneDrive\\デスクトップ";
const LINKS = [DESKTOP, "%APPDATA%\\Microsoft\\Internet Explorer\\Quick Launch"].map(
  (folder) => `${folder}\\Acme Notes.lnk`,
);

const linkAt = (path) => localPath(expand(path));
/** Wine ends each of a link's strings with a NUL, and counts it. */
const counted = (text) =>
  Buffer.from(`${String.fromCharCode(text.length + 1)}${text}\0`, "utf16le");
const searchPath = () => reg("query", ENVIRONMENT, "/v", "PATH");

/** Every document and URL goes to viewer.c, so no browser starts. */
function registerViewer() {
  const flags = ["-Wall", "-Wextra", "-Werror", "-mwindows", "-o", localPath("C:\\viewer\\v.exe")];
  e2e.tool("x86_64-w64-mingw32-gcc", [...flags, join(e2e.ROOT, "test/support/viewer.c")]);
  const handler = (type) =>
    `[-HKEY_CLASSES_ROOT\\${type}\\shell]\n[HKEY_CLASSES_ROOT\\${type}\\shell\\open\\command]\n` +
    `@=${JSON.stringify(`C:\\viewer\\v.exe C:\\viewer\\${type} "%1"`)}\n`;
  const extension = '[HKEY_CLASSES_ROOT\\.txt]\n@="txtfile"\n';
  const variable = '[HKEY_CURRENT_USER\\Environment]\n"ACME_THEME"="dark"\n';
  writeText(
    "C:\\viewer\\v.reg",
    `REGEDIT4\n${handler("txtfile")}${handler("https")}${extension}${variable}`,
  );
  reg("import", "C:\\viewer\\v.reg");
  expect(reg("query", "HKCR\\https\\shell", "/s")).toMatch(/^(?![^]*(winebrowser|dde))[^]*v\.exe/);
}

// These move the user's desktop and replace their browser, which only a throwaway Windows can bear.
test.runIf(underWine)("the desktop-app example, on a redirected desktop", async () => {
  writeText(expand(`${DESKTOP}\\theirs.txt`), "");
  reg("add", SHELL_FOLDERS, "/v", "Desktop", "/t", "REG_EXPAND_SZ", "/d", DESKTOP, "/f");
  writeText("C:\\viewer\\v.reg", "");
  registerViewer();
  const example = copyExample("desktop-app");
  const [older, newer] = [example.build("1.0.0"), example.build("2.0.0")];
  const original = searchPath();

  runLifeCycle([older, newer], {
    machineKeys: ["HKLM\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer"],
    properties: { DESKTOP_SHORTCUT: "1", QUICK_LAUNCH_SHORTCUT: "1" },
    installed(after, { log }) {
      for (const link of LINKS) {
        const bytes = readFileSync(linkAt(link));
        expect(bytes.toString("hex", 0, 8)).toBe("4c00000001140200");
        expect(bytes.includes(`${APP}\\notes.cmd\0`)).toBe(true);
        const strings = Buffer.concat([counted(APP), counted('--title "My notes"')]);
        expect(bytes.toString("hex")).toContain(strings.toString("hex"));
      }
      expect(searchPath()).toContain(APP);
      if (after === "install") expect(log).toContain("is not opened: the install is silent.");
      expect(log).not.toContain("Opened");
    },
    gone() {
      expect(LINKS.map(linkAt).filter(existsSync)).toEqual([]);
      expect(searchPath()).toBe(original);
    },
  });

  const setup = `msiexec /i "${e2e.windowsPath(older.path)}" /qb /l*v C:\\viewer\\log`;
  expect(e2e.runCommandLine(setup).code).toBe(0);
  expect(LINKS.map(linkAt).map(existsSync)).toEqual([true, false]);
  expect(readText("C:\\viewer\\log").match(/Opened .*|.*not opened.*/g)).toEqual([
    `Opened ${APP}\\readme.txt`,
    "Opened https://acme.example/welcome?v=1.0.0",
  ]);
  writeText("C:\\viewer\\go", "");
  await expect
    .poll(() => ["txtfile", "https"].map((type) => readText(`C:\\viewer\\${type}`)), {
      timeout: 20_000,
    })
    .toEqual([`${APP}\\readme.txt|dark`, "https://acme.example/welcome?v=1.0.0|dark"]);
});
