/** Changes to scheduled tasks, each in the journal before it is made. */
import { type StoredTask, taskFoldersAbove, withoutPassword } from "../machine/task-store.js";
import { attempt, taskFingerprint, type Workbench } from "./change.js";

function makeFoldersAbove(bench: Workbench, task: string): void {
  const { tasks } = bench.machine;
  for (const path of taskFoldersAbove(task)) {
    if (tasks.hasFolder(path)) continue;
    attempt(bench, { op: "taskFolder", path, before: null }, () => tasks.makeFolder(path));
    bench.observer?.({ kind: "taskFolder", path, before: null, after: "folder" });
  }
}

/** False if it is not empty. */
export function removeTaskFolder(bench: Workbench, path: string): boolean {
  let removed = false;
  attempt(bench, { op: "taskFolder", path, before: "folder" }, () => {
    removed = bench.machine.tasks.deleteFolder(path);
  });
  return removed;
}

/** Registers a task, or with `undefined` deletes it. */
export function setTask(bench: Workbench, path: string, task?: StoredTask): void {
  const { tasks } = bench.machine;
  const old = tasks.get(path);
  const before = old ? { ...old, xml: withoutPassword(old.xml) } : null;
  if (old?.xml !== task?.xml) {
    if (!old) makeFoldersAbove(bench, path);
    attempt(bench, { op: "task", path, before }, () =>
      task ? tasks.put(path, task) : tasks.delete(path),
    );
  }
  // Task Scheduler rewords what it is given, so only what it gives back can be compared later.
  const after = taskFingerprint(task && tasks.get(path));
  bench.observer?.({ kind: "task", path, before, after }, taskFingerprint(old));
}
