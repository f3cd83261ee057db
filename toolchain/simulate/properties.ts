/** The properties that a package would have on the fake computer. */
import { mkdirSync } from "node:fs";
import { sep } from "node:path";
import type { FakeComputer } from "../../runtime/machine/fake/index.js";

export type Properties = Map<string, string>;

const PRODUCT = {
  ProductCode: "{0A0A0A0A-0000-4000-8000-000000000001}",
  UpgradeCode: "{0A0A0A0A-0000-4000-8000-00000000FFFF}",
  ProductName: "Product",
  ProductVersion: "1.0.0",
  ProductLanguage: "1033",
  Manufacturer: "Manufacturer",
};
const SYSTEM = {
  ALLUSERS: "1",
  Privileged: "1",
  AdminUser: "1",
  VersionNT: "603",
  VersionNT64: "603",
  Msix64: "6",
  UILevel: "2",
};
const INSTALL_FOLDERS = [
  "INSTALLDIR",
  "INSTALLFOLDER",
  "INSTALLLOCATION",
  "APPLICATIONFOLDER",
  "TARGETDIR",
];
const START_MENU = "C:\\ProgramData\\Microsoft\\Windows\\Start Menu";

function foldersOf(profile: string, productName: string): Record<string, string> {
  return {
    ...Object.fromEntries(
      INSTALL_FOLDERS.map((name) => [name, `C:\\Program Files\\${productName}`]),
    ),
    AppDataFolder: `${profile}\\AppData\\Roaming`,
    CommonAppDataFolder: "C:\\ProgramData",
    CommonFiles64Folder: "C:\\Program Files\\Common Files",
    CommonFilesFolder: "C:\\Program Files (x86)\\Common Files",
    DesktopFolder: "C:\\Users\\Public\\Desktop",
    LocalAppDataFolder: `${profile}\\AppData\\Local`,
    PersonalFolder: `${profile}\\Documents`,
    ProgramFiles64Folder: "C:\\Program Files",
    ProgramFilesFolder: "C:\\Program Files (x86)",
    ProgramMenuFolder: `${START_MENU}\\Programs`,
    StartMenuFolder: START_MENU,
    StartupFolder: `${START_MENU}\\Programs\\Startup`,
    System64Folder: "C:\\Windows\\System32",
    SystemFolder: "C:\\Windows\\SysWOW64",
    TempFolder: `${profile}\\AppData\\Local\\Temp`,
    WindowsFolder: "C:\\Windows",
    WindowsVolume: "C:\\",
  };
}

/** Directory properties are real folders in the sandbox, so that plain `node:fs` works on them. */
export function initialProperties(
  computer: FakeComputer,
  given: Readonly<Record<string, string>>,
): Properties {
  const { name, sid, profile } = computer.user;
  const folders = Object.entries(foldersOf(profile, PRODUCT.ProductName)).map(
    ([property, path]) => {
      const real = computer.disk.sandbox.locate(path);
      mkdirSync(real, { recursive: true });
      return [property, real + sep] as const;
    },
  );
  const plain = { ...PRODUCT, ...SYSTEM, UserSID: sid, LogonUser: name };
  return new Map([...Object.entries(plain), ...folders, ...Object.entries(given)]);
}

/** The value of one bracketed reference. A file or a component is given as `#Key=…` or `$Key=…`. */
export function valueOf(reference: string, properties: Properties): string {
  const name = reference
    .slice(1, -1)
    .replace(/\[[^[\]]*\]/g, (inner) => valueOf(inner, properties));
  if (properties.has(name)) return properties.get(name)!;
  const folder = properties.get("INSTALLDIR") ?? "";
  if (/^[#!]/.test(name)) return folder + name.slice(1);
  return name.startsWith("$") ? folder : "";
}
