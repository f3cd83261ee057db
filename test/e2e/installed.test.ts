/** The package as an author gets it: in a project's node_modules, with no checkout to lean on. */
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { candle, readText, ROOT, run, tempFolder, tool, windowsPath } from "../support/index.js";
import { npm } from "../support/npm.js";

const ACTION = `import { writeFileSync } from "node:fs";
import { customAction } from "msi-actions";

export const action = customAction({ data: { file: "[FILE]" } }, (session) => {
  writeFileSync(session.data.file, process.platform);
});`;

/** The working tree, edits included, without what git ignores. */
function copyOfSources(): string {
  const copy = tempFolder();
  const names = tool("git", ["ls-files", "-z", "-co", "--exclude-standard"], ROOT).split("\0");
  for (const name of names) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(copy, name));
  }
  return copy;
}

function tarball(): string {
  const copy = copyOfSources();
  return join(copy, npm(copy, "pack", "--silent").trim());
}

function gitUrl(): string {
  const copy = copyOfSources();
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  for (const command of ["init", "add --all", "commit --no-verify --message copy"]) {
    tool("git", [...settings.flatMap((setting) => ["-c", setting]), ...command.split(" ")], copy);
  }
  return `git+${pathToFileURL(copy)}`;
}

const projects: string[] = [];
const npx = (cwd: string, ...args: string[]) => npm(cwd, "exec", "--yes=false", "--", ...args);

test.each([
  ["npm pack", tarball, /actions\.exe \(\d+ kB\)/],
  [
    "a git URL",
    gitUrl,
    /Using Node \(\+34 MB\): this copy of msi-actions has no small engine for x64/,
  ],
])("installed from %s, `npx ca build` makes an exe that runs the action", (_, source, said) => {
  const project = tempFolder({ "package.json": "{}", "actions/mark.ts": ACTION });
  projects.push(project);
  npm(project, "install", "--save-dev", source());
  expect(npx(project, "ca", "build", "--engine", "auto")).toMatch(said);

  const mark = windowsPath(join(project, "mark.txt"));
  expect(run(join(project, "dist", "actions.exe"), ["Mark", `FILE=${mark}`]).code).toBe(0);
  expect(readText(mark)).toBe("win32");
});

test("the tarball holds every host; without them, the small engine is refused with the remedy", () => {
  for (const arch of ["x86", "arm64"])
    npx(projects[0], "ca", "build", "--engine", "small", "--arch", arch);
  expect(() => npx(projects[1], "ca", "build", "--engine", "small")).toThrow(
    /run `npm pack` in a clone/,
  );
});

test("each template, from the tarball, builds and passes its own test", () => {
  const folders = ["wix4", "wix3", "vs", "electron"].map((template) => {
    const folder = join(tempFolder(), "My & Setup");
    npx(projects[0], "ca", "init", folder, "--template", template);
    return folder;
  });
  npm(folders[0], "install");
  for (const folder of folders) {
    if (folder !== folders[0])
      symlinkSync(join(folders[0], "node_modules"), join(folder, "node_modules"), "junction");
    expect(npm(folder, "test")).toMatch(/1 passed/);
    expect(npm(folder, "run", "build")).toContain("Built Configure");
  }
  npx(folders[0], "tsc");
  for (const wxs of ["Product.wxs", "dist/actions.wxs"]) {
    expect(candle(join(folders[1], wxs), "-arch", "x64")).toMatchObject({ status: 0 });
  }

  const action = join(folders[0], "actions", "configure.ts");
  writeFileSync(action, "mine");
  expect(npx(folders[0], "ca", "init")).not.toContain("wrote");
  expect(readFileSync(action, "utf8")).toBe("mine");
});
