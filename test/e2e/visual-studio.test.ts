import { expect, test } from "vitest";
import { copyExample, runLifeCycle } from "../support/example.js";
import { expand, readText, regValue, snapshotFiles, tool } from "../support/index.js";

const FOLDER = "%USERPROFILE%\\Documents\\Visual Studio 2013";
const CLSID = "{3F6D2A90-7C41-4B8E-A5D3-91E0C7B24F58}";
const GENERATOR =
  "HKLM\\Software\\WOW6432Node\\Microsoft\\VisualStudio\\12.0\\Generators\\{FAE04EC1-301F-11D3-BF4B-00C04F79EFBC}\\AcmeGenerator";
const registered = () => [
  regValue(GENERATOR, "CLSID"),
  regValue(`HKCR\\CLSID\\${CLSID}\\InprocServer32`, "Class"),
];

test("the Visual Studio example's add-in and custom tool come and go with the product", () => {
  const example = copyExample("visual-studio");
  tool("mcs", ["-target:library", "-out:Acme.Tools.dll", "src/Tools.cs"], example.folder);
  runLifeCycle([example.build("1.0.0"), example.build("2.0.0")], {
    machineKeys: ["HKLM\\Software"],
    installed() {
      const assembly = `${expand("%ProgramFiles%")}\\Acme Tools\\Acme.Tools.dll`;
      expect(readText(`${FOLDER}\\Addins\\Acme.addin`)).toContain(
        `<Assembly>${assembly}</Assembly>`,
      );
      expect(registered()).toEqual([CLSID, "Acme.Tools.Generator"]);
    },
    gone: () =>
      expect([snapshotFiles(FOLDER), ...registered()]).toEqual([undefined, undefined, undefined]),
  });
});
