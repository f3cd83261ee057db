/** COM objects, called through their vtables. */
import type { Native } from "../../runtime/index.js";
import { callsOf } from "./dll.js";
import { pack, unpack } from "./layout.js";
import { Memory } from "./memory.js";

export const OLE_CALLS = {
  library: "ole32.dll",
  functions: {
    CoInitializeEx: "int32_t(void *, uint32_t)",
    CoUninitialize: "void()",
    CoCreateInstance: "int32_t(void *, void *, uint32_t, void *, void *)",
  },
} as const;
export const AUTOMATION_CALLS = {
  library: "oleaut32.dll",
  functions: {
    SysAllocString: "uintptr_t(str16)",
    SysFreeString: "void(uintptr_t)",
    VariantClear: "int32_t(void *)",
  },
} as const;

export const CLSCTX_INPROC_SERVER = 1;
export const COINIT_APARTMENTTHREADED = 2;
export const VT_EMPTY = 0;
export const VT_DISPATCH = 9;
export const VARIANT = {
  vt: "uint16",
  wReserved1: "uint16",
  wReserved2: "uint16",
  wReserved3: "uint16",
  pvRecord: "pointer",
  pRecInfo: "pointer",
} as const;

export const S_OK = 0;
export const IID_IEnumVARIANT = "00020404-0000-0000-c000-000000000046";
/** Methods, by their places in the vtable. */
export const IUnknown = { QueryInterface: 0, Release: 2 } as const;
export const IEnumVARIANT = { Next: 3 } as const;

/** A string goes as a BSTR. */
type Argument = number | string | Buffer | null | ComObject;

export class ComError extends Error {
  /** Unsigned, as the documentation writes it. */
  readonly hresult: number;

  constructor(hresult: number) {
    super(`HRESULT 0x${(hresult >>> 0).toString(16).toUpperCase()}`);
    this.hresult = hresult >>> 0;
  }
}

function check(hresult: number): number {
  if (hresult < 0) throw new ComError(hresult);
  return hresult;
}

export function guidBytes(guid: string): Buffer {
  const bytes = Buffer.from(guid.replaceAll("-", ""), "hex");
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes;
}

function received({ pointerSize }: Native, call: (out: Buffer) => void): number {
  const out = Buffer.alloc(pointerSize);
  call(out);
  return unpack({ address: "pointer" }, pointerSize, out).address;
}

/** A `slot` is a method's place in the vtable. A failing HRESULT throws a ComError. */
export class ComObject {
  constructor(
    private readonly native: Native,
    private readonly address: number,
    private readonly held: number[],
  ) {
    held.push(address);
  }

  call(slot: number, ...args: Argument[]): number {
    const { SysAllocString, SysFreeString } = callsOf(this.native, AUTOMATION_CALLS);
    const strings: number[] = [];
    const words = args.map((arg) => {
      if (typeof arg === "string") return strings[strings.push(SysAllocString(arg)) - 1]!;
      return arg instanceof ComObject ? arg.address : arg;
    });
    try {
      return check(this.native.callMethod(this.address, slot, ...words));
    } finally {
      for (const address of strings) SysFreeString(address);
    }
  }

  /** For a method whose last parameter receives a LONG, or a VARIANT_BOOL, which is 0 for false. */
  number(slot: number, ...args: Argument[]): number {
    const out = Buffer.alloc(4);
    this.call(slot, ...args, out);
    return out.readInt32LE();
  }

  /** For a method whose last parameter receives a BSTR. */
  text(slot: number): string {
    const address = received(this.native, (out) => this.call(slot, out));
    try {
      return new Memory(this.native).readText(address);
    } finally {
      if (address) callsOf(this.native, AUTOMATION_CALLS).SysFreeString(address);
    }
  }

  /** For a method whose last parameter receives an interface. */
  object(slot: number, ...args: Argument[]): ComObject {
    const address = received(this.native, (out) => this.call(slot, ...args, out));
    return new ComObject(this.native, address, this.held);
  }

  /** For a method whose one parameter receives a VARIANT. */
  givesValue(slot: number): boolean {
    const out = pack(VARIANT, this.native.pointerSize, {});
    this.call(slot, out);
    const { vt } = unpack(VARIANT, this.native.pointerSize, out);
    callsOf(this.native, AUTOMATION_CALLS).VariantClear(out);
    return vt !== VT_EMPTY;
  }

  as(iid: string): ComObject {
    return this.object(IUnknown.QueryInterface, guidBytes(iid));
  }

  /** The objects of a collection, whose `_NewEnum` is at `slot`. */
  items(slot: number, iid: string): ComObject[] {
    const [list, items] = [this.object(slot).as(IID_IEnumVARIANT), [] as ComObject[]];
    for (;;) {
      const out = pack(VARIANT, this.native.pointerSize, {});
      if (list.call(IEnumVARIANT.Next, 1, out, Buffer.alloc(4)) !== S_OK) return items;
      const { vt, pvRecord: address } = unpack(VARIANT, this.native.pointerSize, out);
      if (vt === VT_DISPATCH) items.push(new ComObject(this.native, address, this.held).as(iid));
      else callsOf(this.native, AUTOMATION_CALLS).VariantClear(out);
    }
  }
}

export type CreateObject = (clsid: string, iid: string) => ComObject;

/** Every object that `work` makes or is given is released when it returns. */
export function withCom<Result>(native: Native, work: (create: CreateObject) => Result): Result {
  const { CoInitializeEx, CoCreateInstance, CoUninitialize } = callsOf(native, OLE_CALLS);
  // This fails if the thread is in the other kind of apartment already, which serves as well.
  const entered = CoInitializeEx(null, COINIT_APARTMENTTHREADED) >= 0;
  const held: number[] = [];
  try {
    return work((clsid, iid) => {
      const make = (out: Buffer): number =>
        check(CoCreateInstance(guidBytes(clsid), null, CLSCTX_INPROC_SERVER, guidBytes(iid), out));
      return new ComObject(native, received(native, make), held);
    });
  } finally {
    for (const address of held.reverse()) if (address) native.callMethod(address, IUnknown.Release);
    if (entered) CoUninitialize();
  }
}
