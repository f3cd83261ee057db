/**
 * The end-to-end harness. Under Wine each test file has a Windows of its own. Every call waits for
 * its result, and what a file made is removed after its last test.
 *
 * @example
 * const project = makeProject({ "actions/hello.ts": source });
 * const msi = makePackage({ files: { "app.ini": "port=1" } });
 * expect(project.ca("build", "--msi", msi.path)).toMatchObject({ status: 0 });
 * const { code, log } = install(msi, { PORT: "8080" });
 * expect(readText(`${msi.installDir}app.ini`)).toBe("port=8080");
 * expect(leftovers()).toEqual([]);
 */
export { candle } from "./candle.js";
export { leftovers, readText, snapshotFiles, writeText } from "./files.js";
export { install, repair, uninstall, type Installation } from "./msiexec.js";
export { makePackage, newGuid, type Package, type PackageOptions } from "./package.js";
export { ca, makeProject, type Project } from "./project.js";
export { reg, regValue, snapshotRegistry } from "./registry.js";
export { ROOT, tempFolder, tool } from "./scratch.js";
export { expand, localPath, run, runCommandLine, underWine, windowsPath } from "./windows.js";
