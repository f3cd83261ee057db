/** The names of Windows' user rights, in its own spelling. */

const LOGONS = "Batch Interactive Network RemoteInteractive Service";
const PRIVILEGES = `AssignPrimaryToken Audit Backup ChangeNotify CreateGlobal CreatePagefile
  CreatePermanent CreateSymbolicLink CreateToken Debug DelegateSessionUserImpersonate
  EnableDelegation Impersonate IncreaseBasePriority IncreaseQuota IncreaseWorkingSet LoadDriver
  LockMemory MachineAccount ManageVolume ProfileSingleProcess Relabel RemoteShutdown Restore
  Security Shutdown SyncAgent SystemEnvironment SystemProfile Systemtime TakeOwnership Tcb TimeZone
  TrustedCredManAccess Undock`;

export const privilegeNames = (): string[] =>
  PRIVILEGES.split(/\s+/).map((each) => `Se${each}Privilege`);

export const logonRightNames = (): string[] =>
  LOGONS.split(" ").flatMap((each) => [`Se${each}LogonRight`, `SeDeny${each}LogonRight`]);

export const spellingIn = (names: readonly string[], given: unknown): string | undefined =>
  names.find((name) => typeof given === "string" && name.toUpperCase() === given.toUpperCase());
