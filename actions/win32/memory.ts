/** Native memory, for structures that hold pointers. An address is a number, and 0 is NULL. */
import type { Native } from "../../runtime/index.js";
import { callsOf } from "./dll.js";
import { layoutOf, pack, unpack, type Structure, type ValuesOf } from "./layout.js";

/** Fixed, and filled with zeros. */
const LPTR = 0x40;

export const MEMORY_CALLS = {
  library: "kernel32.dll",
  functions: {
    LocalAlloc: "uintptr_t(uint32_t, size_t)",
    LocalFree: "uintptr_t(uintptr_t)",
    lstrlenW: "int(uintptr_t)",
  },
} as const;
const READING = {
  library: "ntdll.dll",
  functions: { RtlMoveMemory: "void(void *, uintptr_t, size_t)" },
} as const;
const WRITING = {
  library: "ntdll.dll",
  functions: { RtlMoveMemory: "void(uintptr_t, void *, size_t)" },
} as const;

export class Memory {
  readonly #native: Native;
  readonly #blocks: { address: number; size: number }[] = [];

  constructor(native: Native) {
    this.#native = native;
  }

  /** Filled with zeros. */
  allocate(size: number): number {
    const address = callsOf(this.#native, MEMORY_CALLS).LocalAlloc(LPTR, Math.max(size, 1));
    if (!address) throw new Error(`Cannot allocate ${size} bytes of native memory.`);
    this.#blocks.push({ address, size });
    return address;
  }

  write(address: number, bytes: Buffer): void {
    if (bytes.length === 0) return;
    callsOf(this.#native, WRITING).RtlMoveMemory(address, bytes, bytes.length);
  }

  bytes(bytes: Buffer): number {
    const address = this.allocate(bytes.length);
    this.write(address, bytes);
    return address;
  }

  /** UTF-16 with its terminator; NULL for undefined. */
  text(text: string | undefined): number {
    return text === undefined ? 0 : this.bytes(Buffer.from(`${text}\0`, "utf16le"));
  }

  /** A list that ends with an empty string. */
  texts(texts: readonly string[]): number {
    return this.text(`${texts.join("\0")}\0`);
  }

  /** One structure, or an array of them. */
  structure<S extends Structure>(structure: S, ...items: Partial<ValuesOf<S>>[]): number {
    const { pointerSize } = this.#native;
    return this.bytes(Buffer.concat(items.map((values) => pack(structure, pointerSize, values))));
  }

  sizeOf(structure: Structure): number {
    return layoutOf(structure, this.#native.pointerSize).size;
  }

  read(address: number, size: number): Buffer {
    const bytes = Buffer.alloc(size);
    if (size > 0) callsOf(this.#native, READING).RtlMoveMemory(bytes, address, size);
    return bytes;
  }

  /** Empty for NULL. */
  readText(address: number): string {
    if (!address) return "";
    const length = callsOf(this.#native, MEMORY_CALLS).lstrlenW(address);
    return this.read(address, 2 * length).toString("utf16le");
  }

  readTexts(address: number): string[] {
    const texts: string[] = [];
    for (let text; (text = this.readText(address)); address += 2 * text.length + 2)
      texts.push(text);
    return texts;
  }

  readStructure<S extends Structure>(structure: S, address: number, index = 0): ValuesOf<S> {
    const size = this.sizeOf(structure);
    return unpack(structure, this.#native.pointerSize, this.read(address + index * size, size));
  }

  /** Each block is wiped first, as it may hold a password. */
  free(): void {
    for (const { address, size } of this.#blocks.splice(0)) {
      this.write(address, Buffer.alloc(size));
      callsOf(this.#native, MEMORY_CALLS).LocalFree(address);
    }
  }
}

/** What `work` allocates is freed when it returns. Freeing changes `native.lastError()`. */
export function withMemory<Result>(native: Native, work: (memory: Memory) => Result): Result {
  const memory = new Memory(native);
  try {
    return work(memory);
  } finally {
    memory.free();
  }
}
