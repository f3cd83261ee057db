import { MachineError } from "../machine-error.js";
import { needsPassword, type StoredTask, taskFoldersAbove, type TaskStore } from "../task-store.js";
import { foldCase } from "../windows-path.js";

/** By folded path. An entry with no task is a folder. */
export type TaskEntries = Map<string, { path: string; task?: StoredTask }>;

const NEEDS_ELEVATION =
  'a standard user may schedule only their own tasks, and none at start-up; use as: "system"';

/** `standardUser` is the SID of a caller who is not an administrator. */
export function fakeTasks(entries: TaskEntries, standardUser?: string): TaskStore {
  const at = (path: string) => entries.get(foldCase(path));
  const hasFolder = (path: string): boolean => at(path) !== undefined && !at(path)!.task;

  function checkRights(verb: string, path: string, task: StoredTask | undefined): void {
    if (!standardUser || !task) return;
    const accounts = [...task.xml.matchAll(/<(?:User|Group)Id>([^<]*)/g)];
    if (accounts.some(([, sid]) => sid !== standardUser) || task.xml.includes("<BootTrigger"))
      throw new MachineError("EACCES", verb, path, NEEDS_ELEVATION);
  }

  return {
    get: (path) => at(path)?.task,
    put(path, task) {
      const verb = "register the task";
      const old = at(path);
      if (hasFolder(path)) throw new MachineError("EISDIR", verb, path);
      if (!taskFoldersAbove(path).every(hasFolder)) throw new MachineError("ENOENT", verb, path);
      if (needsPassword(task.xml)) throw new MachineError("EIO", verb, path, "it needs a password");
      for (const each of [old?.task, task]) checkRights(verb, path, each);
      entries.set(foldCase(path), { path: old?.path ?? path, task });
    },
    delete(path) {
      if (!at(path)?.task) throw new MachineError("ENOENT", "delete the task", path);
      checkRights("delete the task", path, at(path)!.task);
      entries.delete(foldCase(path));
    },
    hasFolder,
    makeFolder(path) {
      if (at(path)) throw new MachineError("EEXIST", "make the task folder", path);
      entries.set(foldCase(path), { path });
    },
    deleteFolder(path) {
      const isEmpty = ![...entries.keys()].some((key) => key.startsWith(foldCase(`${path}\\`)));
      if (isEmpty) entries.delete(foldCase(path));
      return isEmpty;
    },
  };
}
