/* The environment that we inherit may be a standard user's, and Node and OpenSSL run code that
 * variables name. So the host's is built afresh, from a list of names that only describe places. */
#include "launcher.h"

#include <stdlib.h>
#include <userenv.h>

#define BLOCK_SIZE 32768

static const wchar_t *const COPIED[] = {
    L"ALLUSERSPROFILE", L"APPDATA", L"CommonProgramFiles", L"CommonProgramFiles(x86)",
    L"CommonProgramW6432", L"COMPUTERNAME", L"HOMEDRIVE", L"HOMEPATH", L"LOCALAPPDATA",
    L"NUMBER_OF_PROCESSORS", L"OS", L"PROCESSOR_ARCHITECTURE", L"ProgramData", L"ProgramFiles",
    L"ProgramFiles(x86)", L"ProgramW6432", L"PUBLIC", L"USERDOMAIN", L"USERNAME", L"USERPROFILE"};

wchar_t *environment_of(HANDLE token) {
  HMODULE userenv = load_system_library(L"userenv.dll");
  if (!userenv) return NULL;
  wchar_t *copy = NULL;
  void *block;
  if (FIND_FUNCTION(userenv, CreateEnvironmentBlock)(&block, token, FALSE)) {
    const wchar_t *end = block;
    while (*end) end += wcslen(end) + 1;
    size_t length = (size_t)(end - (wchar_t *)block) + 1;
    copy = calloc(length, sizeof *copy);
    if (copy) wmemcpy(copy, block, length);
    FIND_FUNCTION(userenv, DestroyEnvironmentBlock)(block);
  }
  DWORD error = GetLastError();
  FreeLibrary(userenv);
  SetLastError(error);
  return copy;
}

const wchar_t *environment_find(const wchar_t *block, const wchar_t *name) {
  size_t length = wcslen(name);
  for (; *block; block += wcslen(block) + 1)
    if (_wcsnicmp(block, name, length) == 0 && block[length] == L'=') return block + length + 1;
  return NULL;
}

wchar_t *environment_for_host(const Account *account, const wchar_t *temp) {
  wchar_t *block = calloc(BLOCK_SIZE, sizeof *block);
  if (!block) return NULL;
  const wchar_t *root = account->windows;
  size_t used = 0;
  bool fits = true;
#define ADD(...) \
  (fits = fits && format(block + used, BLOCK_SIZE - 1 - used, __VA_ARGS__), \
   used += fits ? wcslen(block + used) + 1 : 0)
  for (size_t i = 0; i < ARRAYSIZE(COPIED); i++) {
    const wchar_t *value = environment_find(account->variables, COPIED[i]);
    if (value) ADD(L"%ls=%ls", COPIED[i], value);
  }
  ADD(L"ComSpec=%ls\\System32\\cmd.exe", root);
  ADD(L"NoDefaultCurrentDirectoryInExePath=1");
  ADD(L"PATH=%ls\\System32;%ls;%ls\\System32\\Wbem;%ls\\System32\\WindowsPowerShell\\v1.0", root,
      root, root, root);
  ADD(L"PATHEXT=.COM;.EXE;.BAT;.CMD");
  ADD(L"SystemDrive=%.2ls", root);
  ADD(L"SystemRoot=%ls", root);
  ADD(L"TEMP=%ls", temp);
  ADD(L"TMP=%ls", temp);
  ADD(L"windir=%ls", root);
#undef ADD
  if (fits) return block;
  free(block);
  return NULL;
}
