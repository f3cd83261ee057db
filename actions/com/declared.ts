import { InputError, type CapturedKey } from "../../runtime/index.js";
import { braced, classKey, progIdKeys } from "./keys.js";

const THREADING_MODELS = ["Apartment", "Free", "Both", "Neutral"] as const;

/** A class of a native server. */
export interface ComClass {
  /** With or without braces. */
  clsid: string;
  progId?: string;
  /** A second name, whose `CurVer` is `progId`. */
  versionIndependentProgId?: string;
  description?: string;
  /** For a DLL. Default: `Apartment`. */
  threadingModel?: (typeof THREADING_MODELS)[number];
  /** For an exe: text that follows its path on the command line. */
  arguments?: string;
  /** Default: none, or the CLSID if there is a surrogate. */
  appId?: string;
  /** For a DLL: `true` lets it run in dllhost.exe; a path names another surrogate. */
  surrogate?: boolean | string;
  /** The GUID of the type library that describes it. */
  typeLibraryId?: string;
}

export function declaredKeys(declared: ComClass, file: string, isExe: boolean): CapturedKey[] {
  const { progId, versionIndependentProgId: alias, description, surrogate } = declared;
  const clsid = braced(declared.clsid, `${file}, clsid`);
  const place = `${file}, class ${clsid}`;
  const misplaced = isExe ? (["threadingModel", "surrogate"] as const) : (["arguments"] as const);
  for (const option of misplaced.filter((name) => declared[name])) {
    throw new InputError(`${place}: ${isExe ? "an exe" : "a DLL"} has no ${option}. Leave it out.`);
  }
  const { threadingModel = "Apartment", appId = surrogate ? clsid : undefined } = declared;
  if (!THREADING_MODELS.includes(threadingModel)) {
    throw new InputError(
      `${place}: "${threadingModel}" is no threading model. Use ${THREADING_MODELS.join(", ")}.`,
    );
  }
  if (alias !== undefined && progId === undefined) {
    throw new InputError(`${place}: versionIndependentProgId stands for a progId. Give both.`);
  }
  const AppID = appId === undefined ? undefined : braced(appId, `${place}, appId`);
  const below = (name: string, text: string) => classKey(`CLSID\\${clsid}\\${name}`, { "": text });
  const keys = [
    classKey(`CLSID\\${clsid}`, { "": description, AppID }),
    isExe
      ? // Unquoted, C:\Program Files\… would start C:\Program.exe.
        below("LocalServer32", `"${file}" ${declared.arguments ?? ""}`.trimEnd())
      : classKey(`CLSID\\${clsid}\\InprocServer32`, { "": file, ThreadingModel: threadingModel }),
  ];
  if (progId !== undefined) {
    keys.push(below("ProgID", progId), ...progIdKeys(progId, clsid, description, place));
  }
  if (alias !== undefined) {
    keys.push(
      below("VersionIndependentProgID", alias),
      ...progIdKeys(alias, clsid, description, place),
      classKey(`${alias}\\CurVer`, { "": progId }),
    );
  }
  if (declared.typeLibraryId !== undefined) {
    keys.push(below("TypeLib", braced(declared.typeLibraryId, `${place}, typeLibraryId`)));
  }
  if (AppID) {
    const DllSurrogate = surrogate === true ? "" : surrogate || undefined;
    keys.push(classKey(`AppID\\${AppID}`, { "": description, DllSurrogate }));
  }
  return keys;
}
