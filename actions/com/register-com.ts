import { win32 } from "node:path";
import { InputError, type CapturedKey, type Session, type View } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { existingFile } from "../options/path.js";
import { assemblyKeys, CATEGORY_KEY } from "./assembly-keys.js";
import { readAssembly, type Assembly } from "../../formats/pe/dotnet/assembly.js";
import { declaredKeys, type ComClass } from "./declared.js";
import { identify, type Image } from "../../formats/pe/image.js";
import { runRegasm } from "./regasm.js";
import { warnOfRegisterFunctions } from "./register-functions.js";

export interface RegisterComOptions {
  /** The full path of a native DLL or exe, a .NET Framework assembly or a type library. */
  file: string;
  /** Default: `machine`, but `user` in a per-user install or an unelevated action. */
  scope?: "machine" | "user";
  /** The classes of a native server. With them, none of its code is run. */
  classes?: readonly ComClass[];
  /** Also registers the type library that is a resource of the file. */
  typeLibrary?: boolean;
  /** `HKLM` keys that DllRegisterServer needs to read. */
  reads?: readonly string[];
  /** How long DllRegisterServer may take, in milliseconds. Default: 60,000. */
  timeout?: number;
  /** Also runs the real regasm, for a ComRegisterFunction. `undoRegasm` undoes that. */
  regasm?: boolean;
}

type Settled = RegisterComOptions & { scope: "machine" | "user" };

/** Where a key that was meant for HKLM or HKCU goes. */
function placeOf(key: string, session: Session, { file, scope }: Settled): string {
  const below = key.slice("HKLM".length);
  const isClass = /^\\Software\\Classes(?:\\|$)/i.test(below);
  if (key.startsWith("HKCU") && !isClass) return session.user.hive + below;
  if (scope === "machine") return `HKLM${below}`;
  if (/^\\Software\\/i.test(below)) return session.user.hive + below;
  throw new InputError(
    `${file} writes ${key}, which has no per-user form. Use scope "machine", or declare its classes.`,
  );
}

async function serverKeys(session: Session, image: Image, options: Settled) {
  const { file, classes, reads, timeout } = options;
  if (classes) return classes.flatMap((one) => declaredKeys(one, file, image.kind === "exe"));
  if (image.kind === "typeLibrary") return [];
  if (image.kind === "exe") {
    throw new InputError(
      `${file} is an exe, and only a DLL's own registration can be captured. ` +
        "Declare its classes: classes: [{ clsid, progId }].",
    );
  }
  return session.com.capture(file, { reads, timeout });
}

async function managedKeys(session: Session, assembly: Assembly, options: Settled) {
  const { file, regasm } = options;
  if (assembly.types.length === 0) {
    throw new InputError(
      `${file} has no type to register. Make a class public and [ComVisible(true)], ` +
        "with a public constructor that takes no arguments.",
    );
  }
  if (!regasm) await warnOfRegisterFunctions(session, file, assembly);
  const hasCategory = await session.registry.exists(CATEGORY_KEY.key);
  const needsCategory = !hasCategory && assembly.types.some(({ kind }) => kind === "class");
  return [...assemblyKeys(assembly, file), ...(needsCategory ? [CATEGORY_KEY] : [])];
}

function checkOptions({ file, scope, classes, regasm }: Settled, { kind }: Image): void {
  if (scope !== "machine" && scope !== "user") {
    throw new InputError(`${file}: there is no scope "${scope}". Use "machine" or "user".`);
  }
  if (classes && kind !== "dll" && kind !== "exe") {
    throw new InputError(`${file} is no native server, and describes itself. Leave out classes.`);
  }
  if (regasm && (kind !== "assembly" || scope !== "machine")) {
    throw new InputError(
      `${file}: regasm registers only a .NET assembly, and only for the machine. Leave it out.`,
    );
  }
}

/**
 * Registers a COM server or a type library. Rollback and uninstall undo it.
 *
 * @example
 * await registerCom(session, { file: join(session.data.dir, "acme.dll"), scope: "user" });
 */
export async function registerCom(session: Session, given: RegisterComOptions): Promise<void> {
  checkSession("registerCom", session);
  warnOfUnknownOptions("registerCom", session, given, [
    "file",
    "scope",
    "classes",
    "typeLibrary",
    "reads",
    "timeout",
    "regasm",
  ]);
  if (typeof given?.file !== "string") {
    throw new InputError("registerCom has no file. Call it as registerCom(session, { file }).");
  }
  const file = win32.normalize(given.file);
  const options = { ...given, file, scope: given.scope ?? session.com.defaultScope };
  await existingFile(session, file);
  const image = identify(await session.files.read(file), file);
  checkOptions(options, image);

  const assembly = image.kind === "assembly" ? readAssembly(image.metadata) : undefined;
  const own = await (assembly
    ? managedKeys(session, assembly, options)
    : serverKeys(session, image, options));
  const library =
    options.typeLibrary || image.kind === "typeLibrary"
      ? await session.com.capture(file, { kind: "typeLibrary", timeout: options.timeout })
      : [];

  const write = async (keys: CapturedKey[], views: View[]): Promise<void> => {
    for (const view of views) {
      for (const { key: meant, values } of keys) {
        const key = placeOf(meant, session, options);
        await session.registry.makeKey(key, { view });
        for (const { name, type, data } of values) {
          await session.registry.set(key, name, data, { type, view });
        }
      }
    }
  };
  // The category is written only where it is missing, so it is no part of what an upgrade retires.
  const [category, keys] = [true, false].map((is) =>
    own.filter((k) => (k === CATEGORY_KEY) === is),
  );
  await session.atomically(async () => {
    await write(category!, image.views);
    await session.operation({ name: "registerCom", subject: file }, async () => {
      await write(keys!, image.views);
      // A client of either bitness marshals through a type library.
      await write(library, [64, 32]);
    });
  });
  const count = own.length + library.length;
  session.log(`Registered ${file} for the ${options.scope}: ${count} keys.`);

  // Last, so that the journal holds what was there before regasm.
  if (assembly && options.regasm) {
    for (const view of image.views) await runRegasm(session, file, view, assembly.runtimeVersion);
  }
}
