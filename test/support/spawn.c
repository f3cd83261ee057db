/* Wine's loader quotes a command line by its own rules, and Unix keeps 8 bits of an exit code.
 * This starts the line in CA_E2E_LINE as it is, and writes the whole code to the file named. */
#include <stdio.h>
#include <windows.h>

int wmain(int count, wchar_t **arguments) {
  static wchar_t line[32768];
  STARTUPINFOW startup = {.cb = sizeof startup};
  PROCESS_INFORMATION child;
  DWORD code;
  if (count != 2 || !GetEnvironmentVariableW(L"CA_E2E_LINE", line, ARRAYSIZE(line))) return 2;
  SetEnvironmentVariableW(L"CA_E2E_LINE", NULL);
  if (!CreateProcessW(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child)) {
    fprintf(stderr, "CreateProcess failed with error %lu\n", GetLastError());
    return 1;
  }
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &code);
  FILE *file = _wfopen(arguments[1], L"w");
  return !file || fprintf(file, "%lu", code) < 0 || fclose(file);
}
