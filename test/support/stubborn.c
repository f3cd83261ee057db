/* Notes its start and its command line in C:\stubborn.log. Given _?= it then removes a key, a file and
 * a folder, as NSIS's uninstaller would; otherwise it runs for a minute, with no window to ask. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

const char mark[] = "NullsoftInst";

int main(void) {
  char folder[MAX_PATH];
  FILE *file = fopen("C:\\stubborn.log", "ab");
  if (!file || !GetCurrentDirectoryA(sizeof folder, folder)) return 1;
  fprintf(file, "%lu|%s|%s\n", GetCurrentProcessId(), GetCommandLineA(), folder);
  fclose(file);
  if (strstr(GetCommandLineA(), " _?="))
    return !DeleteFileA("C:\\Old Acme\\uninstall.exe") || !RemoveDirectoryA("C:\\Old Acme") ||
           RegDeleteKeyExA(HKEY_LOCAL_MACHINE, "Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Old Acme",
                           KEY_WOW64_32KEY, 0);
  Sleep(60000);
  return 0;
}
