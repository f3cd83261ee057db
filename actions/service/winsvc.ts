/** From winsvc.h and its neighbours, by their names there. */

export const SC_MANAGER_CONNECT = 0x1;
export const SC_MANAGER_CREATE_SERVICE = 0x2;
export const SERVICE_QUERY_CONFIG = 0x1;
export const SERVICE_CHANGE_CONFIG = 0x2;
export const SERVICE_QUERY_STATUS = 0x4;
export const SERVICE_ENUMERATE_DEPENDENTS = 0x8;
export const SERVICE_START = 0x10;
export const SERVICE_STOP = 0x20;
export const DELETE = 0x1_0000;
export const READ_CONTROL = 0x2_0000;
export const WRITE_DAC = 0x4_0000;
export const SYNCHRONIZE = 0x10_0000;
export const WAIT_TIMEOUT = 258;
export const DACL_SECURITY_INFORMATION = 0x4;

export const SERVICE_NO_CHANGE = 0xffff_ffff;
export const SERVICE_DRIVER = 0xb;
export const SERVICE_WIN32 = 0x30;
export const SERVICE_WIN32_OWN_PROCESS = 0x10;
export const SERVICE_ERROR_NORMAL = 1;
export const SERVICE_ACTIVE = 1;
export const SERVICE_CONTROL_STOP = 1;
export const SC_STATUS_PROCESS_INFO = 0;
export const SERVICE_STOPPED = 1;
export const SERVICE_START_PENDING = 2;
export const SERVICE_STOP_PENDING = 3;

export const SERVICE_BOOT_START = 0;
export const SERVICE_SYSTEM_START = 1;
export const SERVICE_AUTO_START = 2;
export const SERVICE_DEMAND_START = 3;
export const SERVICE_DISABLED = 4;
export const SC_ACTION_NONE = 0;
export const SC_ACTION_RESTART = 1;
export const SC_ACTION_REBOOT = 2;
export const SC_ACTION_RUN_COMMAND = 3;
export const SERVICE_SID_TYPE_NONE = 0;
export const SERVICE_SID_TYPE_UNRESTRICTED = 1;
export const SERVICE_SID_TYPE_RESTRICTED = 3;

export const SERVICE_CONFIG_DESCRIPTION = 1;
export const SERVICE_CONFIG_FAILURE_ACTIONS = 2;
export const SERVICE_CONFIG_DELAYED_AUTO_START_INFO = 3;
export const SERVICE_CONFIG_FAILURE_ACTIONS_FLAG = 4;
export const SERVICE_CONFIG_SERVICE_SID_INFO = 5;
export const SERVICE_CONFIG_REQUIRED_PRIVILEGES_INFO = 6;
export const SERVICE_CONFIG_PRESHUTDOWN_INFO = 7;

export const ERROR_BROKEN_PIPE = 109;
export const ERROR_INSUFFICIENT_BUFFER = 122;
export const ERROR_INVALID_LEVEL = 124;
export const ERROR_DEPENDENT_SERVICES_RUNNING = 1051;
export const ERROR_INVALID_SERVICE_CONTROL = 1052;
export const ERROR_SERVICE_REQUEST_TIMEOUT = 1053;
export const ERROR_SERVICE_DATABASE_LOCKED = 1055;
export const ERROR_SERVICE_ALREADY_RUNNING = 1056;
export const ERROR_INVALID_SERVICE_ACCOUNT = 1057;
export const ERROR_SERVICE_DISABLED = 1058;
export const ERROR_CIRCULAR_DEPENDENCY = 1059;
export const ERROR_SERVICE_DOES_NOT_EXIST = 1060;
export const ERROR_SERVICE_CANNOT_ACCEPT_CTRL = 1061;
export const ERROR_SERVICE_NOT_ACTIVE = 1062;
export const ERROR_SERVICE_SPECIFIC_ERROR = 1066;
export const ERROR_PROCESS_ABORTED = 1067;
export const ERROR_SERVICE_DEPENDENCY_FAIL = 1068;
export const ERROR_SERVICE_LOGON_FAILED = 1069;
export const ERROR_SERVICE_MARKED_FOR_DELETE = 1072;
export const ERROR_SERVICE_DEPENDENCY_DELETED = 1075;
export const ERROR_DUPLICATE_SERVICE_NAME = 1078;
export const ERROR_DIFFERENT_SERVICE_ACCOUNT = 1079;
export const ERROR_CANNOT_DETECT_DRIVER_FAILURE = 1080;

export const STRUCTURES = {
  QUERY_SERVICE_CONFIGW: {
    dwServiceType: "uint32",
    dwStartType: "uint32",
    dwErrorControl: "uint32",
    lpBinaryPathName: "pointer",
    lpLoadOrderGroup: "pointer",
    dwTagId: "uint32",
    lpDependencies: "pointer",
    lpServiceStartName: "pointer",
    lpDisplayName: "pointer",
  },
  SERVICE_STATUS_PROCESS: {
    dwServiceType: "uint32",
    dwCurrentState: "uint32",
    dwControlsAccepted: "uint32",
    dwWin32ExitCode: "uint32",
    dwServiceSpecificExitCode: "uint32",
    dwCheckPoint: "uint32",
    dwWaitHint: "uint32",
    dwProcessId: "uint32",
    dwServiceFlags: "uint32",
  },
  ENUM_SERVICE_STATUSW: { lpServiceName: "pointer", lpDisplayName: "pointer", ServiceStatus: 28 },
  SERVICE_DESCRIPTIONW: { lpDescription: "pointer" },
  SERVICE_FAILURE_ACTIONSW: {
    dwResetPeriod: "uint32",
    lpRebootMsg: "pointer",
    lpCommand: "pointer",
    cActions: "uint32",
    lpsaActions: "pointer",
  },
  SC_ACTION: { Type: "int32", Delay: "uint32" },
  SERVICE_DELAYED_AUTO_START_INFO: { fDelayedAutostart: "int32" },
  SERVICE_FAILURE_ACTIONS_FLAG: { fFailureActionsOnNonCrashFailures: "int32" },
  SERVICE_SID_INFO: { dwServiceSidType: "uint32" },
  SERVICE_REQUIRED_PRIVILEGES_INFOW: { pmszRequiredPrivileges: "pointer" },
  SERVICE_PRESHUTDOWN_INFO: { dwPreshutdownTimeout: "uint32" },
} as const;

export const SERVICE_CALLS = {
  library: "advapi32.dll",
  functions: {
    OpenSCManagerW: "intptr_t(str16, str16, uint32_t)",
    OpenServiceW: "intptr_t(intptr_t, str16, uint32_t)",
    CloseServiceHandle: "int(intptr_t)",
    CreateServiceW:
      "intptr_t(intptr_t, str16, str16, uint32_t, uint32_t, uint32_t, uint32_t, str16, str16, void *, uintptr_t, str16, str16)",
    ChangeServiceConfigW:
      "int(intptr_t, uint32_t, uint32_t, uint32_t, str16, str16, void *, uintptr_t, str16, str16, str16)",
    ChangeServiceConfig2W: "int(intptr_t, uint32_t, uintptr_t)",
    QueryServiceConfigW: "int(intptr_t, uintptr_t, uint32_t, _Out_ uint32_t *)",
    QueryServiceConfig2W: "int(intptr_t, uint32_t, uintptr_t, uint32_t, _Out_ uint32_t *)",
    QueryServiceStatusEx: "int(intptr_t, int, uintptr_t, uint32_t, _Out_ uint32_t *)",
    QueryServiceObjectSecurity: "int(intptr_t, uint32_t, uintptr_t, uint32_t, _Out_ uint32_t *)",
    SetServiceObjectSecurity: "int(intptr_t, uint32_t, void *)",
    EnumDependentServicesW:
      "int(intptr_t, uint32_t, uintptr_t, uint32_t, _Out_ uint32_t *, _Out_ uint32_t *)",
    StartServiceW: "int(intptr_t, uint32_t, void *)",
    ControlService: "int(intptr_t, uint32_t, uintptr_t)",
    DeleteService: "int(intptr_t)",
  },
} as const;

export const PROCESS_CALLS = {
  library: "kernel32.dll",
  functions: {
    OpenProcess: "intptr_t(uint32_t, int, uint32_t)",
    WaitForSingleObject: "uint32_t(intptr_t, uint32_t)",
    CloseHandle: "int(intptr_t)",
  },
} as const;
