import { InputError, messageOf } from "../define/errors.js";
import type { Machine } from "../machine/machine.js";
import type { NativeFunction } from "../machine/native.js";
import { foldCase } from "../machine/windows-path.js";
import { parseKey, refuseLinkAbove } from "./registry-key.js";
import type { KeyOptions } from "./registry.js";
import type { Scope } from "./scope.js";

const LIBRARY = /^(?:[^\\/:]+|[A-Za-z]:[\\/].+|\\\\.+|\/.+)$/s;
const PROTOTYPE = /^\s*(\w[\w\s*]*?)\s*\b(\w+)\s*\([^]*\)\s*;?\s*$/;

/** JSON states that the fake machine keeps and shows in its changes. Ids ignore letter case. */
export interface FakeStates {
  get<State>(kind: string, id: string): State | undefined;
  /** With `undefined` it removes the state. Like a native call, this is not undone. */
  set(kind: string, id: string, state: unknown): void;
  ids(kind: string): string[];
  /**
   * Stands in for Windows' reader: the certificate that has the file's key, if it can be read here.
   * @internal
   */
  openPfx(bytes: Uint8Array, password: string): Uint8Array | "wrongPassword" | undefined;
}

/** Calls into DLLs, through koffi. What they change is not undone. */
export interface Native {
  /**
   * Declares a function by its C prototype. A bare file name means System32.
   *
   * @example
   * const ticks = session.native.declare<[], number>("kernel32.dll", "uint32_t __stdcall GetTickCount()");
   */
  declare<Args extends unknown[] = unknown[], Result = number>(
    library: string,
    prototype: string,
  ): (...args: Args) => Result;
  /**
   * Calls a method of the COM object at an address, by its place in the vtable, and gives its
   * HRESULT. A number is an integer of up to 32 bits, or an address.
   *
   * @example
   * session.native.callMethod(object, 2); // IUnknown::Release
   */
  callMethod(object: number, slot: number, ...args: (number | Buffer | null)[]): number;
  /** GetLastError as the latest of these calls left it. */
  lastError(): number;
  /**
   * Gives `use` a handle with the rights `access`, and closes it afterwards. As in `session.files`,
   * no link is followed. Undefined if nothing is there. On the fake machine the handle is 0.
   */
  withFile<Result>(
    path: string,
    access: number,
    use: (handle: number, kind: "file" | "folder") => Result,
  ): Result | undefined;
  /** The same for a registry key. */
  withKey<Result>(
    key: string,
    access: number,
    use: (handle: number) => Result,
    options?: KeyOptions,
  ): Result | undefined;
  /** 4 or 8, for laying out a structure. */
  readonly pointerSize: number;
  /** Only on the fake machine: where code keeps what its native calls would have changed. */
  readonly fake?: FakeStates;
}

function declare(scope: Scope, library: string, prototype: string): NativeFunction {
  const [, returns, name] = PROTOTYPE.exec(prototype) ?? [];
  if (!name || !LIBRARY.test(library)) {
    throw new InputError(
      `Cannot declare ${prototype} in ${library}. Give a file name in System32 or a full path, and a C prototype such as "int __stdcall Beep(uint32_t, uint32_t)".`,
    );
  }
  let call: NativeFunction;
  try {
    call = scope.machine().native.bind(library, prototype.replace(/;\s*$/, ""));
  } catch (error) {
    throw new InputError(
      `Cannot declare ${name} in ${library}: ${messageOf(error)}. Check the name and the types.`,
    );
  }
  const isVoid = /^void\b[^*]*$/.test(returns!);
  return (...args) => {
    scope.machine();
    const result = call(...args);
    if (result !== undefined || isVoid) return result;
    scope.log(`The fake machine has no answer for ${name}, so it gives 0.`);
    return 0;
  };
}

export function fakeStatesOf({ fakeResources: kept }: Machine): FakeStates | undefined {
  return (
    kept && {
      get: (kind, id) => kept.get(kind, foldCase(id)) as never,
      set: (kind, id, state) => kept.set(kind, foldCase(id), id, state),
      ids: (kind) => kept.names(kind),
      openPfx: kept.openPfx,
    }
  );
}

export function createNative(scope: Scope): Native {
  return {
    get pointerSize() {
      return scope.machine().native.pointerSize;
    },
    get fake() {
      return fakeStatesOf(scope.machine());
    },
    withFile(path, access, use) {
      const { files } = scope.machine();
      return files.withHandle(files.resolve(path), access, use);
    },
    withKey(text, access, use, options) {
      const machine = scope.machine();
      const key = parseKey(text, machine, options?.view).find((each) =>
        machine.registry.exists(each),
      );
      if (!key) return undefined;
      refuseLinkAbove(machine, key, "open");
      return machine.registry.withHandle(key, access, use);
    },
    declare: (library, prototype) => declare(scope, library, prototype) as never,
    callMethod: (object, slot, ...args) => scope.machine().native.callMethod(object, slot, args),
    lastError: () => scope.machine().native.lastError(),
  };
}
