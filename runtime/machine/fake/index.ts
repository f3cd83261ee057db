import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Account } from "../../events.js";
import type { Machine, ProgramCall } from "../machine.js";
import { isWithin } from "../windows-path.js";
import { FakeFiles, type Disk } from "./files.js";
import { FakeRegistry, type KeyNode } from "./registry.js";
import { Sandbox } from "./sandbox.js";
import { fakeUsers, seedFolders, seedRegistry, SYSTEM, type FakeUser } from "./seed.js";

export interface FakeOptions {
  /** The sandbox folder. Default: a new one in the temporary folder. */
  root?: string;
  /** The names of the profiles. The first is the installing user. */
  users?: readonly string[];
}

/** A program that an action asked for. The fake computer runs none. */
export type RecordedCall = Pick<ProgramCall, "program" | "args" | "cwd" | "env" | "input">;

const NEEDS_ELEVATION = 'a standard user may not write there; use as: "system"';
const PROTECTED_FOLDERS = ["Program Files", "Program Files (x86)", "Windows", "Users"];

/** A Windows computer made of a sandbox folder and a registry in memory. */
export class FakeComputer {
  readonly disk: Disk;
  readonly registry: KeyNode;
  readonly users: readonly FakeUser[];
  readonly calls: RecordedCall[] = [];

  constructor({ root, users = ["User", "Other"] }: FakeOptions = {}) {
    const sandbox = new Sandbox(root ?? mkdtempSync(join(tmpdir(), "ca-machine-")));
    this.disk = { sandbox, locked: new Set(), metadata: new Map() };
    this.users = fakeUsers(users);
    this.registry = seedRegistry(this.users);
    seedFolders(sandbox, this.users);
  }

  /** The installing user. */
  get user(): FakeUser {
    return this.users[0]!;
  }

  /** The computer as SYSTEM or as the installing user sees it. */
  machine(account: Account): Machine {
    const privileged = account === "system";
    const { sid, profile } = privileged ? SYSTEM : this.user;
    const denial = (isProtected: (path: string) => boolean) => (path: string) =>
      !privileged && isProtected(path) ? NEEDS_ELEVATION : undefined;
    const isProtectedFile = (path: string): boolean =>
      PROTECTED_FOLDERS.some((folder) => isWithin(path, `C:\\${folder}`)) &&
      !isWithin(path, profile);
    const isProtectedKey = (path: string): boolean => !isWithin(path, `HKU\\${sid}`);
    return {
      sid,
      privileged,
      storeRoot: privileged ? "C:\\Windows\\Installer" : `${profile}\\AppData\\Local`,
      durable: false,
      files: new FakeFiles(this.disk, denial(isProtectedFile)),
      registry: new FakeRegistry(this.registry, denial(isProtectedKey)),
      run: async ({ program, args, cwd, env, input }) => {
        this.calls.push({ program, args, cwd, env, input });
        return 0;
      },
      pause: () => undefined,
    };
  }
}

/** A new fake computer as one account sees it. */
export function fakeMachine(options: FakeOptions & { account?: Account } = {}): Machine {
  return new FakeComputer(options).machine(options.account ?? "system");
}
