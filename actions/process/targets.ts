/** Which programs a call of `closePrograms` is for. */
import { win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";
import { fullPath, isWithin } from "../options/path.js";
import type { RunningPrograms } from "./running.js";

/** Below a drive's root: the folders that hold many products' programs. */
const SHARED_FOLDER =
  /^(?:Program Files(?: \(\w+\))?(?:\\Common Files|\\WindowsApps)?|ProgramData|Windows(?:\\System32|\\SysWOW64)?|Users(?:\\[^\\]+(?:\\Desktop|\\Documents|\\Downloads|\\AppData(?:\\[^\\]+(?:\\Programs)?)?)?)?)?$/i;

export class Targets {
  readonly files: string[];
  readonly #folders: string[];

  /** Windows may report a program by the path that was given, or by where that leads. */
  constructor(
    private readonly session: Session,
    programs: RunningPrograms,
    folder: string | undefined,
    files: readonly string[],
  ) {
    const spellings = (given: string, option: string): string[] => {
      const path = fullPath(session, given, `closePrograms: ${option}`);
      return [...new Set([path, programs.realPath(path)])];
    };
    this.files = files.flatMap((file) => spellings(file, "files"));
    this.#folders = folder === undefined ? [] : spellings(folder, "folder");
    for (const path of this.#folders) {
      if (!SHARED_FOLDER.test(path.slice(win32.parse(path).root.length))) continue;
      throw new InputError(
        `closePrograms: folder is ${path}, which holds other products' programs. ` +
          "Give the product's own folder, or name its programs in files.",
      );
    }
  }

  has(path: string): boolean {
    return (
      this.files.some((file) => file.toUpperCase() === path.toUpperCase()) ||
      this.#folders.some((folder) => isWithin(path, folder))
    );
  }

  /** Those of these file names that one of the programs has too. Subfolders are not searched. */
  async namesAmong(names: readonly string[]): Promise<string[]> {
    const folder = this.#folders.at(-1);
    const inFolder = folder ? await this.session.files.list(folder).catch(() => []) : [];
    const ours = [
      ...this.files.map((file) => win32.basename(file)),
      ...inFolder.map(({ name }) => name),
    ];
    const hidden = new Set(names.map((name) => name.toUpperCase()));
    return [...new Set(ours)].filter((name) => hidden.has(name.toUpperCase()));
  }
}
