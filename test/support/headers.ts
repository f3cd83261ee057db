/** Holds structures, constants and prototypes against the MinGW headers, for all three processors. */
import { spawnSync } from "node:child_process";
import { prototypeOf, type Dll } from "../../actions/win32/dll.js";
import { layoutOf, type Structure } from "../../actions/win32/layout.js";
import { skipIfMissing } from "./quick.js";
import { parsePrototype, sizeOfType } from "./prototype.js";

const TARGETS = { i686: 4, x86_64: 8, aarch64: 8 };
export const INCLUDE = "/usr/share/mingw-w64/include";

export interface Declared {
  /** Besides windows.h. */
  headers?: string[];
  /** By the header's name of the type. Fields have the header's names too. */
  structures?: Record<string, Structure>;
  /** By the header's name, or any C expression. They are compared as 32 bits. */
  constants?: Record<string, number>;
  /** Tables, or C prototypes as `native.declare` takes them. */
  functions?: (Dll | string)[];
}

/** Each function's result and parameters, as a list of their sizes. */
const SIZES = `
template <unsigned...> struct Sizes {};
template <class T> constexpr unsigned size = sizeof(T);
template <> constexpr unsigned size<void> = 0;
template <class T> constexpr unsigned size<T &> = sizeof(T *);
template <class R, class... A> Sizes<size<R>, size<A>...> sizesOf(R (__stdcall *)(A...));`;

function sourceFor(declared: Declared, pointerSize: number): string {
  const { headers = [], structures = {}, constants = {}, functions = [] } = declared;
  const holds = (claim: string, name: string) => `static_assert(${claim}, "${name}");`;
  const prototypes = functions.flatMap((each) =>
    typeof each === "string"
      ? each
      : Object.entries(each.functions).map(([name, signature]) => prototypeOf(name, signature)),
  );
  return [
    "#define UNICODE\n#define CINTERFACE\n#define WIN32_LEAN_AND_MEAN\n#define _WIN32_WINNT 0x0A00",
    ...["windows.h", ...headers].map((header) => `#include <${header}>`),
    SIZES,
    ...Object.entries(structures).flatMap(([type, structure]) => {
      const { size, fields } = layoutOf(structure, pointerSize);
      return [
        holds(`sizeof(${type}) == ${size}`, `the size of ${type}`),
        ...fields.map(({ name, offset, size }) =>
          holds(
            `__builtin_offsetof(${type}, ${name}) == ${offset} && sizeof(((${type} *)0)->${name}) == ${size}`,
            `${type}.${name}`,
          ),
        ),
      ];
    }),
    ...Object.entries(constants).map(([name, value]) =>
      holds(`(unsigned)(${name}) == ${value >>> 0}u`, name),
    ),
    ...prototypes.map((prototype) => {
      const { name, result, parameters } = parsePrototype(prototype);
      const sizes = [result, ...parameters.map(({ type }) => type)].map((type) =>
        sizeOfType(type, pointerSize),
      );
      return holds(`__is_same(decltype(sizesOf(&${name})), Sizes<${sizes}>)`, name);
    }),
  ].join("\n");
}

/**
 * What differs from the headers, a line for each processor and fault. A call takes about a second,
 * so give it all of a subject at once.
 */
export function differencesFromHeaders(declared: Declared): string[] {
  return Object.entries(TARGETS).flatMap(([target, pointerSize]) => {
    const flags = "-x c++ -std=c++17 -fsyntax-only -w -ferror-limit=0 -nostdlibinc".split(" ");
    const { error, status, stderr } = spawnSync(
      "clang",
      [`--target=${target}-w64-mingw32`, ...flags, "-isystem", INCLUDE, "-"],
      { input: sourceFor(declared, pointerSize), encoding: "utf8" },
    );
    skipIfMissing("clang", error);
    if (error) throw error;
    if (status === 0) return [];
    const faults = stderr.match(/error: .*/g) ?? [stderr];
    return faults.map((fault) => `${target}: ${/"(.*)"$/.exec(fault)?.[1] ?? fault}`);
  });
}

/** The numbers that a module exports, for `constants`. */
export const numbersIn = (module: object): Record<string, number> =>
  Object.fromEntries(Object.entries(module).filter(([, value]) => typeof value === "number"));
