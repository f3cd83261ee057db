import { win32 } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, type Session, type View } from "../../runtime/index.js";
import { expand } from "../environment/variables.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { compareVersions } from "./version-order.js";

const CURRENT_VERSION = "Software\\Microsoft\\Windows\\CurrentVersion";

/** What to look for. They are tried in this order. */
export interface ProductQuery {
  /** An MSI product code, or the name of another installer's uninstall key. */
  code?: string;
  /** Its name in Apps & features, whole and in any letter case; or a pattern. */
  name?: string | RegExp;
  /** A program that it lists under App Paths, such as `devenv.exe`. */
  exe?: string;
  /** The CLSID or ProgID of one of its COM classes. */
  comClass?: string;
  /** `user` also searches the installing user's hive, which that user can write. Default: `machine`. */
  scope?: "machine" | "user";
}

export interface FoundProduct {
  /** With no last backslash. */
  folder: string;
  /** Known only from an uninstall key. */
  name?: string;
  version?: string;
  view: View;
}

/** One hive, in one view. */
interface Place {
  session: Session;
  hive: string;
  view: View;
}

async function text(
  { session, hive, view }: Place,
  key: string,
  name = "",
): Promise<string | undefined> {
  const data = await session.registry.get(`${hive}\\${key}`, name, { view });
  return typeof data === "string" && data.trim() ? expand(session, data.trim()) : undefined;
}

/** Of a path that may be quoted, or followed by arguments or an icon's index. */
function folderOfFile(command: string | undefined): string | undefined {
  const [, quoted, bare] =
    /^"([^"]+)"|^(.+?\.(?:exe|dll|ocx|ico))(?:$|[ ,])/i.exec(command ?? "") ?? [];
  const file = quoted ?? bare;
  // An MSI's icon is a copy in Windows' own folder.
  return file && win32.isAbsolute(file) && !/\\Installer\\\{/i.test(file)
    ? win32.dirname(file)
    : undefined;
}

async function fromUninstallKeys(
  place: Place,
  { code, name }: ProductQuery,
): Promise<Omit<FoundProduct, "view">[]> {
  const parent = `${CURRENT_VERSION}\\Uninstall`;
  const bare = (id: string): string => id.replace(/[{}]/g, "").toLowerCase();
  const isNamed = (shown: string): boolean =>
    typeof name === "string"
      ? shown.toLowerCase() === name.toLowerCase()
      : !!name && shown.search(name) >= 0;
  const found: Omit<FoundProduct, "view">[] = [];
  for (const id of code || name
    ? await place.session.registry.keys(`${place.hive}\\${parent}`, place)
    : []) {
    const read = (value: string): Promise<string | undefined> =>
      text(place, `${parent}\\${id}`, value);
    const shown = await read("DisplayName");
    if (!(code && bare(id) === bare(code)) && !(shown && isNamed(shown))) continue;
    const folder =
      (await read("InstallLocation"))?.replaceAll('"', "") ??
      folderOfFile(await read("DisplayIcon")) ??
      folderOfFile((await read("UninstallString"))?.replace(/.*\bmsiexec\b.*/i, ""));
    if (folder) found.push({ folder, name: shown, version: await read("DisplayVersion") });
  }
  return found;
}

async function fromComClass(place: Place, id: string): Promise<string | undefined> {
  const classes = "Software\\Classes";
  const current = (await text(place, `${classes}\\${id}\\CurVer`)) ?? id;
  const clsid =
    (await text(place, `${classes}\\${id}\\CLSID`)) ??
    (await text(place, `${classes}\\${current}\\CLSID`)) ??
    id;
  const key = `${classes}\\CLSID\\{${clsid.replace(/[{}]/g, "")}}`;
  const codeBase = await text(place, `${key}\\InprocServer32`, "CodeBase");
  const assembly =
    codeBase && /^file:/i.test(codeBase) ? fileURLToPath(codeBase, { windows: true }) : codeBase;
  return folderOfFile(
    assembly ??
      (await text(place, `${key}\\InprocServer32`)) ??
      (await text(place, `${key}\\LocalServer32`)),
  );
}

/**
 * Finds another product's folder, in both registry views. Of several versions it gives the highest.
 *
 * @example
 * const found = await findProduct(session, { name: /^Acme Studio/, exe: "studio.exe" });
 * if (!found) return ActionResult.NotExecuted;
 */
export async function findProduct(
  session: Session,
  query: ProductQuery,
): Promise<FoundProduct | undefined> {
  checkSession("findProduct", session);
  warnOfUnknownOptions("findProduct", session, query, ["code", "name", "exe", "comClass", "scope"]);
  const { code, name, exe, comClass, scope } = query;
  if (!(code || name || exe || comClass)) {
    throw new InputError(
      "findProduct has nothing to look for. Give it a code, a name, an exe or a comClass.",
    );
  }
  const hives = scope === "user" ? [session.user.hive, "HKLM"] : ["HKLM"];
  const places = hives.flatMap((hive) =>
    ([64, 32] as const).map((view) => ({ session, hive, view })),
  );
  const listed: FoundProduct[] = [];
  const others: [FoundProduct[], FoundProduct[]] = [[], []];
  for (const place of places) {
    const { view } = place;
    listed.push(...(await fromUninstallKeys(place, query)).map((one) => ({ ...one, view })));
    const program = exe && (await text(place, `${CURRENT_VERSION}\\App Paths\\${exe}`));
    const folders = [folderOfFile(program), comClass && (await fromComClass(place, comClass))];
    folders.forEach((folder, index) => folder && others[index]!.push({ folder, view }));
  }
  listed.sort((a, b) => compareVersions(b.version ?? "", a.version ?? ""));
  const [first] = [...listed, ...others.flat()];
  return first && { ...first, folder: first.folder.replace(/(?<!:)\\+$/, "") };
}
