/* Runs the command line that follows its own name, and presses the Finish button of the dialog that appears. */
#include <string.h>
#include <windows.h>

int main(void) {
  STARTUPINFOA startup = {.cb = sizeof startup};
  PROCESS_INFORMATION setup;
  char *line = strstr(GetCommandLineA(), "msiexec ");
  if (!line || !CreateProcessA(NULL, line, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &setup)) return 1;
  BOOL pressed = FALSE;
  while (WaitForSingleObject(setup.hProcess, 100) == WAIT_TIMEOUT) {
    HWND dialog = FindWindowA("MsiDialogCloseClass", NULL);
    HWND button = dialog ? FindWindowExA(dialog, NULL, "Button", "Finish") : NULL;
    if (!pressed && button && IsWindowVisible(button))
      pressed = PostMessageA(dialog, WM_COMMAND, MAKEWPARAM(GetDlgCtrlID(button), BN_CLICKED), (LPARAM)button);
  }
  DWORD code = 1;
  GetExitCodeProcess(setup.hProcess, &code);
  return pressed ? (int)code : 1;
}
