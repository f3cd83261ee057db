import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { HiveLoader } from "../hives.js";
import { MachineError } from "../machine-error.js";
import { foldCase } from "../windows-path.js";
import type { KeyNode } from "./registry.js";
import type { Sandbox } from "./sandbox.js";
import { reach, type FakeUser } from "./seed.js";

/** The hives of users who are logged off. Their files are empty; the keys stay in memory. */
export class FakeHives implements HiveLoader {
  readonly #byFile = new Map<string, KeyNode>();
  readonly #loaded: KeyNode["keys"];

  constructor(
    private readonly root: KeyNode,
    private readonly sandbox: Sandbox,
  ) {
    this.#loaded = reach(root, "HKU").keys;
  }

  logOff({ sid, profile }: FakeUser): void {
    const software = reach(this.root, `HKU\\${sid}\\Software`);
    const classesFile = `${profile}\\AppData\\Local\\Microsoft\\Windows\\UsrClass.dat`;
    this.#save(classesFile, reach(software, "Classes"));
    software.keys.delete("CLASSES");
    this.#save(`${profile}\\NTUSER.DAT`, reach(this.root, `HKU\\${sid}`));
    this.unload(sid);
  }

  load(name: string, file: string): void {
    const hive = this.#byFile.get(foldCase(file));
    if (!hive) throw new MachineError("EIO", "load the hive", file, "it is damaged");
    this.#loaded.set(foldCase(name), { ...hive, name });
  }

  unload(name: string): void {
    this.#loaded.delete(foldCase(name));
  }

  #save(file: string, hive: KeyNode): void {
    const real = this.sandbox.locate(file);
    mkdirSync(dirname(real), { recursive: true });
    writeFileSync(real, "");
    this.#byFile.set(foldCase(file), hive);
  }
}
