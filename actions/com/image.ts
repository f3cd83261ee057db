import { InputError, type View } from "../../runtime/index.js";
import { Bytes } from "./bytes.js";

const PE_SIGNATURE = 0x4550;
const PE32_PLUS = 0x20b;
const IMAGE_FILE_DLL = 0x2000;
const CLR_DIRECTORY = 14;
const SECTION_SIZE = 40;
const COMIMAGE_ILONLY = 0x1;
const COMIMAGE_32BITREQUIRED = 0x2;
const COMIMAGE_32BITPREFERRED = 0x2_0000;

/** What a file is, and the registry views of the programs that can load it. */
export type Image =
  | { kind: "typeLibrary" | "dll" | "exe"; views: View[] }
  | { kind: "assembly"; views: View[]; metadata: Bytes };

export function identify(content: Buffer, file: string): Image {
  const magic = content.toString("latin1", 0, 4);
  if (magic === "MSFT" || magic === "SLTG") return { kind: "typeLibrary", views: [64, 32] };
  if (!magic.startsWith("MZ")) {
    throw new InputError(`${file} is no DLL, exe, assembly or type library. Check the path.`);
  }
  const bytes = new Bytes(content, file);
  const header = bytes.slice(bytes.uint(0x3c, 4));
  if (header.uint(0, 4) !== PE_SIGNATURE) throw bytes.damaged("it has no PE header");
  const optional = header.slice(24, header.uint(20, 2));
  const sections = header.slice(24 + optional.buffer.length, header.uint(6, 2) * SECTION_SIZE);
  const view = optional.uint(0, 2) === PE32_PLUS ? 64 : 32;
  const directories = optional.slice(view === 64 ? 108 : 92);

  function follow(directory: Bytes): Bytes {
    const address = directory.uint(0, 4);
    for (let at = 0; at < sections.buffer.length; at += SECTION_SIZE) {
      const offset = address - sections.uint(at + 12, 4);
      if (offset >= 0 && offset < sections.uint(at + 16, 4)) {
        return bytes.slice(sections.uint(at + 20, 4) + offset, directory.uint(4, 4));
      }
    }
    throw bytes.damaged("its .NET metadata lies in no section");
  }

  const entry = directories.uint(0, 4) > CLR_DIRECTORY && directories.slice(4 + CLR_DIRECTORY * 8);
  if (!entry || entry.uint(0, 4) === 0) {
    return { kind: header.uint(22, 2) & IMAGE_FILE_DLL ? "dll" : "exe", views: [view] };
  }
  const clr = follow(entry);
  const flags = clr.uint(16, 4);
  const only32 = flags & COMIMAGE_32BITREQUIRED && !(flags & COMIMAGE_32BITPREFERRED);
  const anyCpu = view === 32 && flags & COMIMAGE_ILONLY && !only32;
  return { kind: "assembly", views: anyCpu ? [64, 32] : [view], metadata: follow(clr.slice(8)) };
}
