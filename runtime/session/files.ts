import { InputError } from "../define/errors.js";
import {
  copyTree,
  makeFolder,
  removeTree,
  writeFile,
  type RemoveOptions,
} from "../undo/file-changes.js";
import type { Edit } from "../undo/reverter.js";
import { STORE_PREFIX } from "../undo/store.js";
import { patiently } from "../undo/traversal.js";
import type { FileInfo, FolderEntry } from "../machine/file-store.js";
import { MachineError } from "../machine/machine-error.js";
import { foldCase, isWithin, splitPath } from "../machine/windows-path.js";
import { decodeText, encodeText, refuseLoss, type TextForm } from "./file-text.js";
import type { Scope } from "./scope.js";
import { SYSTEM_FOLDER } from "./shared-places.js";

const READ_LIMIT = 2 ** 30;
/** For all the locked files together that an action is ready to leave behind. */
const STUCK_WAIT_MS = 3000;

export interface WriteOptions {
  /** Lets uninstall take this edit out of a file that someone has changed since. */
  edit?: Edit;
}

/**
 * Files, by full paths of any length, with either slash. Every change is journaled. Missing folders
 * are made, a briefly locked file is retried, and no link is followed.
 *
 * @example
 * await session.files.write(join(session.data.dir, "port.txt"), "8080");
 */
export interface Files {
  /** The path as Windows spells it: `C:\a\b`, with no `..` and no last backslash. No link is read. */
  resolve(path: string): string;
  exists(path: string): Promise<boolean>;
  /** Undefined if nothing is there. */
  stat(path: string): Promise<FileInfo | undefined>;
  /** A folder's entries, sorted by name. */
  list(path: string): Promise<FolderEntry[]>;
  /** A file of up to 1 GB. */
  read(path: string): Promise<Buffer>;
  /**
   * UTF-8, or UTF-16 with a byte order mark. The mark is dropped. A byte of a code page reads as a
   * stand-in, which `write` turns into that byte again.
   */
  readText(path: string): Promise<string>;
  /**
   * Replaces a file in one step, keeping its owner, access list and attributes. Text is UTF-8, but a
   * file that this action read with `readText` keeps its encoding and its byte order mark.
   */
  write(path: string, content: string | Uint8Array, options?: WriteOptions): Promise<void>;
  /** Copies a file or a tree over what is at `to`. */
  copy(from: string, to: string): Promise<void>;
  /** Moves a file or a tree, with its access lists, over what is at `to`. */
  move(from: string, to: string): Promise<void>;
  /** Removes a file, a link or a tree. Nothing there is no error. */
  remove(path: string, options?: RemoveOptions): Promise<void>;
  makeFolder(path: string): Promise<void>;
}

export function createFiles(scope: Scope): Files {
  const resolve = (path: string): string => scope.machine().files.resolve(path);
  const stat = (path: string): FileInfo | undefined => scope.machine().files.stat(resolve(path));

  /** Of the files that were read as text. */
  const forms = new Map<string, TextForm>();

  function look(given: string): FileInfo | undefined {
    scope.look({ kind: "path", path: resolve(given) });
    return stat(given);
  }

  function writable(given: string): string {
    const path = resolve(given);
    const journals = foldCase(`${scope.machine().storeRoot}\\${STORE_PREFIX}`);
    if (!foldCase(path).startsWith(journals)) return path;
    throw new InputError(`${path} is in a folder of msi-actions itself. Choose another path.`);
  }

  /** An empty property in a path must not take a system folder with it. */
  function removable(given: string): string {
    const path = writable(given);
    const isVital = SYSTEM_FOLDER.test(splitPath(path).names.join("\\"));
    if (!isVital && !isWithin(scope.machine().storeRoot, path)) return path;
    throw new InputError(`${path} is a system folder, and is never removed. Name a folder in it.`);
  }

  function read(given: string): Buffer {
    const [machine, path] = [scope.machine(), resolve(given)];
    if ((look(path)?.size ?? 0) > READ_LIMIT) {
      throw new InputError(`${path} is over the 1 GB that files.read takes. Use files.copy.`);
    }
    return patiently(machine, () => Buffer.concat([...machine.files.read(path)]));
  }

  function transfer(from: string, to: string, verb: "copy" | "move"): void {
    if (!stat(from)) throw new MachineError("ENOENT", verb, from);
    if (isWithin(to, from) || isWithin(from, to)) {
      throw new InputError(
        `Cannot ${verb} ${from} to ${to}: one holds the other. Choose another place.`,
      );
    }
    copyTree(scope.writer(), from, to, verb === "move");
    if (verb === "move") removeTree(scope.writer(), from);
  }

  let waited = 0;
  function remove(path: string, options?: RemoveOptions): void {
    const writer = scope.writer();
    // What is missing already is claimed all the same, so that another's uninstall leaves it so.
    if (!stat(path)) return writer.observer?.({ kind: "path", path, was: null, after: null });
    const pause = (milliseconds: number): void => {
      if ((waited += milliseconds) <= STUCK_WAIT_MS) writer.machine.pause(milliseconds);
    };
    const machine = options?.onStuck ? { ...writer.machine, pause } : writer.machine;
    removeTree({ ...writer, machine }, path, options);
  }

  return {
    resolve,
    exists: async (path) => look(path) !== undefined,
    stat: async (path) => look(path),
    async list(path) {
      const entries = scope.machine().files.list(resolve(path));
      return entries.sort((a, b) => (foldCase(a.name) < foldCase(b.name) ? -1 : 1));
    },
    read: async (path) => read(path),
    async readText(path) {
      const { text, form } = decodeText(read(path));
      forms.set(foldCase(resolve(path)), form);
      if (form.lost !== undefined) {
        scope.warn(
          `${path} is not in UTF-8 or UTF-16, so readText gives stand-ins for its other letters. ` +
            "files.write keeps those bytes, and adds new text in UTF-8. editLines knows the file's encoding.",
        );
      }
      return text;
    },
    async write(path, content, options) {
      const form = forms.get(foldCase(resolve(path)));
      const bytes = typeof content === "string" ? encodeText(content, form) : content;
      if (!(bytes instanceof Uint8Array)) {
        throw new InputError(
          `The content for ${path} is ${typeof content}. Give a string or bytes.`,
        );
      }
      refuseLoss(path, bytes, form);
      writeFile(scope.writer(options?.edit), writable(path), () => [bytes]);
      if (bytes === content) forms.delete(foldCase(resolve(path)));
    },
    copy: async (from, to) => transfer(resolve(from), writable(to), "copy"),
    move: async (from, to) => transfer(removable(from), writable(to), "move"),
    remove: async (path, options) => remove(removable(path), options),
    makeFolder: async (path) => makeFolder(scope.writer(), writable(path)),
  };
}
