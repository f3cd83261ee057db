import { parseCustomActionData } from "../define/custom-action-data.js";
import { InputError } from "../define/errors.js";
import { assetPath } from "../session/assets.js";
import { createCom } from "../session/com.js";
import type { ImmediateSession, CustomAction } from "../session/custom-action.js";
import type { Dialogue } from "../session/dialogue.js";
import { exec } from "../session/exec.js";
import { createFiles } from "../session/files.js";
import { commonFolders } from "../session/folders.js";
import { createLive } from "../session/live/live.js";
import { createNative } from "../session/native.js";
import type { Operation } from "../session/operation.js";
import { createRegistry } from "../session/registry.js";
import { createResourceCalls, RESOURCES } from "../session/resource-calls.js";
import { schedule } from "../session/schedule.js";
import type { Scope } from "../session/scope.js";
import { createShell } from "../session/shell.js";
import { createState } from "../session/state.js";
import { journaledTasks } from "../session/task-resources.js";
import { findUser, listUsers } from "../session/user.js";
import { inFrame, Locks } from "../undo/flow.js";
import type { WithSession } from "../undo/resource-changes.js";
import type { Request } from "../wire/request.js";
import type { Invocation } from "./invocation.js";
import type { Runner } from "./runner.js";

/** Every session has every member, so that one used in the wrong phase can say what to do. */
export function createSession(
  runner: Runner,
  request: Request,
  invocation: Invocation,
  scope: Scope,
  { data, dialogue }: { data: unknown; dialogue: Dialogue },
): ImmediateSession {
  const user = findUser(scope, request.userSid);
  const { ledger } = invocation;
  const locks = new Locks();

  async function operation<Result>(call: Operation, work: () => Promise<Result>): Promise<Result> {
    const { name, subject, lock, adds = false } = call ?? {};
    if (typeof name !== "string" || typeof subject !== "string")
      throw new InputError("session.operation lacks a name or a subject. Give both as text.");
    const inTurn = (): Promise<Result> => (lock === undefined ? work() : locks.holding(lock, work));
    return ledger ? ledger.operation(name, scope.redact(subject), adds, inTurn) : inTurn();
  }

  // A resource is undone when no action runs, so its code must never come to rely on one's inputs.
  let bare: ImmediateSession | undefined;
  const withSession: WithSession = async (writer, use) =>
    inFrame({ inResource: { writer } }, () => {
      bare ??= Object.freeze({ ...members, data: {}, event: request.event });
      return use(bare as never);
    });
  const resources = createResourceCalls(scope, withSession, operation);

  const members = {
    [RESOURCES]: resources,
    ...dialogue,
    ...createLive(scope),
    schedule: async (action: CustomAction, given: unknown) =>
      schedule(scope, runner.actions, action, given),
    data,
    customActionData: parseCustomActionData(request.customActionData ?? ""),
    mode: invocation.mode,
    product: request.product,
    uiLevel: request.uiLevel,
    runId: request.run,
    rollbackDisabled: request.rollbackDisabled,
    elevated: runner.machine.privileged,
    user,
    users: () => listUsers(scope),
    folders: commonFolders(scope.machine),
    files: createFiles(scope),
    registry: createRegistry(scope),
    tasks: journaledTasks(scope, resources),
    shell: createShell(scope, request),
    native: createNative(scope),
    com: createCom(scope, request.perMachine),
    state: createState(
      invocation.call.state,
      (state) => {
        scope.machine();
        invocation.saveState(state);
      },
      () => ledger?.readState(),
    ),
    atomically: async <Result>(work: () => Promise<Result>): Promise<Result> =>
      ledger ? ledger.atomically(work, { locks, signal: scope.signal, withSession }) : work(),
    operation,
    asset: (name: string) => assetPath(runner.assets, name),
    signal: scope.signal,
    log: scope.log,
    warn: scope.warn,
    exec: exec.bind(undefined, scope),
  } satisfies Omit<ImmediateSession, "event"> & { [RESOURCES]: unknown };

  return Object.freeze({
    ...members,
    get event() {
      ledger?.readEvent();
      return request.event;
    },
  });
}
