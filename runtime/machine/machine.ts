import type { CaptureCall, RawKey } from "./capture.js";
import type { FileStore } from "./file-store.js";
import type { NativeCalls } from "./native.js";
import type { RegistryStore } from "./registry-store.js";
import type { TaskStore } from "./task-store.js";
import type { MachineShell } from "./shell.js";

export interface ProgramCall {
  program: string;
  args: readonly string[];
  cwd?: string;
  /** Added to the host's own environment. */
  env?: Readonly<Record<string, string>>;
  /** Written to the program's standard input, which is then closed. */
  input?: string | Uint8Array;
  /** Ends the program. */
  signal: AbortSignal;
  /** Gets each line that the program prints, decoded and without its line end. */
  onLine: (line: string, stream: "stdout" | "stderr") => void;
}

export interface Accounts {
  /** The SID of whoever is logged on at the console. Only SYSTEM is told. */
  atConsole(): string | undefined;
  nameOf(sid: string): string | undefined;
}

/** The fake computer's share in resources. `id` is `name`, in one letter case if that is ignored. */
export interface FakeResources {
  /** The states of resources that need Windows. */
  get(kind: string, id: string): unknown;
  set(kind: string, id: string, name: string, state: unknown): void;
  /** The names that have a state of this kind. */
  names(kind: string): string[];
  /** Notes what any other resource was read as, for the change list. */
  saw(kind: string, id: string, name: string, state: unknown): void;
  /** The certificate that has a PFX file's key. Undefined if the file cannot be read here. */
  openPfx: (bytes: Uint8Array, password: string) => Uint8Array | "wrongPassword" | undefined;
}

/**
 * A computer as one account sees it. Nothing here is journaled: the session does that. The
 * contract suite holds both implementations, `windows` and `fake`, to the same behaviour.
 */
export interface Machine {
  /** The account that the host runs as. */
  readonly sid: string;
  /** Whether that account has an administrator's rights. */
  readonly privileged: boolean;
  /** The folder that holds this account's journals. */
  readonly storeRoot: string;
  /** Whether what is written must survive a power cut. */
  readonly durable: boolean;
  readonly files: FileStore;
  /** When privileged, it loads the hive of a user who is logged off. */
  readonly registry: RegistryStore;
  readonly tasks: TaskStore;
  readonly fakeResources?: FakeResources;
  readonly accounts: Accounts;
  readonly shell: MachineShell;
  readonly native: NativeCalls;
  /** Unloads the hives that this host, or one before it, has loaded. */
  unloadHives(): void;
  /** Tells running programs if environment variables have changed. */
  announce(): void;
  /** Runs a program with no shell and no window, and gives its exit code. */
  run(call: ProgramCall): Promise<number>;
  /** Runs a file's own COM registration against a scratch registry, and gives what it wrote. */
  capture(call: CaptureCall): Promise<RawKey[]>;
  /** Blocks, between tries at a locked file. */
  pause(milliseconds: number): void;
}
