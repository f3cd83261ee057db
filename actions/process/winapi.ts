/** What closing and starting programs needs of the Windows headers. */

export const PROCESS_CALLS = {
  library: "kernel32.dll",
  functions: {
    CloseHandle: "int(intptr_t)",
    CreateFileW: "intptr_t(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, intptr_t)",
    CreateProcessW:
      "int(str16, void *, void *, void *, int, uint32_t, uintptr_t, str16, void *, void *)",
    CreateToolhelp32Snapshot: "intptr_t(uint32_t, uint32_t)",
    DeleteProcThreadAttributeList: "void(uintptr_t)",
    GetCurrentProcess: "intptr_t()",
    GetCurrentProcessId: "uint32_t()",
    GetFinalPathNameByHandleW: "uint32_t(intptr_t, void *, uint32_t, uint32_t)",
    GetLongPathNameW: "uint32_t(str16, void *, uint32_t)",
    InitializeProcThreadAttributeList: "int(uintptr_t, uint32_t, uint32_t, _Inout_ uintptr_t *)",
    LocalFree: "uintptr_t(uintptr_t)",
    OpenProcess: "intptr_t(uint32_t, int, uint32_t)",
    Process32FirstW: "int(intptr_t, void *)",
    Process32NextW: "int(intptr_t, void *)",
    QueryFullProcessImageNameW: "int(intptr_t, uint32_t, void *, _Inout_ uint32_t *)",
    TerminateProcess: "int(intptr_t, uint32_t)",
    UpdateProcThreadAttribute:
      "int(uintptr_t, uint32_t, uintptr_t, uintptr_t, uintptr_t, void *, void *)",
    WaitForSingleObject: "uint32_t(intptr_t, uint32_t)",
  },
} as const;
export const SECURITY_CALLS = {
  library: "advapi32.dll",
  functions: {
    ConvertStringSecurityDescriptorToSecurityDescriptorW:
      "int(str16, uint32_t, _Out_ uintptr_t *, void *)",
    CreateProcessAsUserW:
      "int(intptr_t, str16, void *, void *, void *, int, uint32_t, uintptr_t, str16, void *, void *)",
    CreateRestrictedToken:
      "int(intptr_t, uint32_t, uint32_t, void *, uint32_t, void *, uint32_t, void *, _Out_ intptr_t *)",
    GetSecurityDescriptorDacl: "int(uintptr_t, _Out_ int *, _Out_ uintptr_t *, _Out_ int *)",
    GetTokenInformation: "int(intptr_t, int, uintptr_t, uint32_t, _Out_ uint32_t *)",
    OpenProcessToken: "int(intptr_t, uint32_t, _Out_ intptr_t *)",
    SetKernelObjectSecurity: "int(intptr_t, uint32_t, uintptr_t)",
    SetTokenInformation: "int(intptr_t, int, uintptr_t, uint32_t)",
  },
} as const;
export const WINDOW_CALLS = {
  library: "user32.dll",
  functions: {
    FindWindowExW: "intptr_t(intptr_t, intptr_t, str16, str16)",
    GetShellWindow: "intptr_t()",
    GetWindow: "intptr_t(intptr_t, uint32_t)",
    GetWindowThreadProcessId: "uint32_t(intptr_t, _Out_ uint32_t *)",
    IsWindow: "int(intptr_t)",
    IsWindowVisible: "int(intptr_t)",
    PostMessageW: "int(intptr_t, uint32_t, uintptr_t, intptr_t)",
    SendMessageTimeoutW:
      "intptr_t(intptr_t, uint32_t, uintptr_t, intptr_t, uint32_t, uint32_t, _Out_ uintptr_t *)",
  },
} as const;
export const ENVIRONMENT_CALLS = {
  library: "userenv.dll",
  functions: {
    CreateEnvironmentBlock: "int(_Out_ uintptr_t *, intptr_t, int)",
    DestroyEnvironmentBlock: "int(uintptr_t)",
  },
} as const;
export const SESSION_CALLS = {
  library: "wtsapi32.dll",
  functions: {
    WTSEnumerateSessionsW: "int(intptr_t, uint32_t, uint32_t, _Out_ uintptr_t *, _Out_ uint32_t *)",
    WTSFreeMemory: "void(uintptr_t)",
    WTSQueryUserToken: "int(uint32_t, _Out_ intptr_t *)",
  },
} as const;

export const PROCESSENTRY32W = {
  dwSize: "uint32",
  cntUsage: "uint32",
  th32ProcessID: "uint32",
  th32DefaultHeapID: "pointer",
  th32ModuleID: "uint32",
  cntThreads: "uint32",
  th32ParentProcessID: "uint32",
  pcPriClassBase: "int32",
  dwFlags: "uint32",
  szExeFile: 520,
} as const;
export const STARTUPINFOEXW = {
  "StartupInfo.cb": "uint32",
  "StartupInfo.lpReserved": "pointer",
  "StartupInfo.lpDesktop": "pointer",
  "StartupInfo.lpTitle": "pointer",
  "StartupInfo.dwX": "uint32",
  "StartupInfo.dwY": "uint32",
  "StartupInfo.dwXSize": "uint32",
  "StartupInfo.dwYSize": "uint32",
  "StartupInfo.dwXCountChars": "uint32",
  "StartupInfo.dwYCountChars": "uint32",
  "StartupInfo.dwFillAttribute": "uint32",
  "StartupInfo.dwFlags": "uint32",
  "StartupInfo.wShowWindow": "uint16",
  "StartupInfo.cbReserved2": "uint16",
  "StartupInfo.lpReserved2": "pointer",
  "StartupInfo.hStdInput": "pointer",
  "StartupInfo.hStdOutput": "pointer",
  "StartupInfo.hStdError": "pointer",
  lpAttributeList: "pointer",
} as const;
export const PROCESS_INFORMATION = {
  hProcess: "pointer",
  hThread: "pointer",
  dwProcessId: "uint32",
  dwThreadId: "uint32",
} as const;
/** TOKEN_USER and TOKEN_MANDATORY_LABEL are each one of these. */
export const SID_AND_ATTRIBUTES = { Sid: "pointer", Attributes: "uint32" } as const;
export const TOKEN_DEFAULT_DACL = { DefaultDacl: "pointer" } as const;
export const WTS_SESSION_INFOW = {
  SessionId: "uint32",
  pWinStationName: "pointer",
  State: "int32",
} as const;

export const TH32CS_SNAPPROCESS = 0x2;
export const PROCESS_TERMINATE = 0x1;
export const PROCESS_CREATE_PROCESS = 0x80;
export const PROCESS_QUERY_LIMITED_INFORMATION = 0x1000;
export const SYNCHRONIZE = 0x10_0000;
export const MAXIMUM_ALLOWED = 0x200_0000;
export const WAIT_TIMEOUT = 258;

export const GENERIC_WRITE = 0x4000_0000;
export const FILE_SHARE_VALID_FLAGS = 0x7;
export const OPEN_EXISTING = 3;
export const FILE_FLAG_OPEN_REPARSE_POINT = 0x20_0000;
export const FILE_FLAG_BACKUP_SEMANTICS = 0x200_0000;

export const GW_OWNER = 4;
export const WM_CLOSE = 0x10;
export const WM_QUERYENDSESSION = 0x11;
export const WM_ENDSESSION = 0x16;
export const ENDSESSION_CLOSEAPP = 0x1;
export const SMTO_ABORTIFHUNG = 0x2;

export const TOKEN_DUPLICATE = 0x2;
export const TOKEN_IMPERSONATE = 0x4;
export const TOKEN_QUERY = 0x8;
export const TokenUser = 1;
export const TokenDefaultDacl = 6;
export const TokenSessionId = 12;
export const TokenElevationType = 18;
export const TokenElevationTypeFull = 2;
export const TokenElevation = 20;
export const TokenIntegrityLevel = 25;
export const DISABLE_MAX_PRIVILEGE = 0x1;
export const LUA_TOKEN = 0x4;
export const SE_GROUP_INTEGRITY = 0x20;
export const SDDL_REVISION_1 = 1;
export const DACL_SECURITY_INFORMATION = 0x4;
export const LABEL_SECURITY_INFORMATION = 0x10;
export const WTSActive = 0;

export const CREATE_NEW_CONSOLE = 0x10;
export const CREATE_UNICODE_ENVIRONMENT = 0x400;
export const EXTENDED_STARTUPINFO_PRESENT = 0x8_0000;
export const CREATE_DEFAULT_ERROR_MODE = 0x400_0000;
export const PROC_THREAD_ATTRIBUTE_PARENT_PROCESS = 0x2_0000;

export const ERROR_ACCESS_DENIED = 5;
export const ERROR_SHARING_VIOLATION = 32;
export const ERROR_DIRECTORY = 267;
export const ERROR_ELEVATION_REQUIRED = 740;
export const ERROR_PRIVILEGE_NOT_HELD = 1314;
