/* Installs a package under an external UI that writes each message to a file.
 * Usage: external-ui PACKAGE PROPERTIES OUTPUT [TEXT]. It answers a question with No, and once a
 * message has held TEXT, answers the next progress message with Cancel. */
#include <windows.h>

#include <msi.h>
#include <stdio.h>

static FILE *output;
static const wchar_t *trigger;
static BOOL triggered, cancelled;

static int CALLBACK hear(void *context, UINT type, const wchar_t *text) {
  (void)context;
  UINT kind = type & 0xff000000;
  if (!text) return 0;
  fwprintf(output, L"%x %ls\n", type, text);
  triggered |= trigger && wcsstr(text, trigger);
  if (kind == INSTALLMESSAGE_PROGRESS && triggered && !cancelled) {
    cancelled = TRUE;
    return IDCANCEL;
  }
  return kind == INSTALLMESSAGE_USER ? IDNO : IDOK;
}

int wmain(int count, wchar_t **arguments) {
  trigger = count > 4 ? arguments[4] : NULL;
  output = _wfopen(arguments[3], L"wb");
  MsiSetInternalUI(INSTALLUILEVEL_NONE, NULL);
  MsiSetExternalUIW(hear,
                    INSTALLLOGMODE_PROGRESS | INSTALLLOGMODE_ACTIONSTART | INSTALLLOGMODE_ACTIONDATA |
                        INSTALLLOGMODE_USER | INSTALLLOGMODE_INFO,
                    NULL);
  UINT result = MsiInstallProductW(arguments[1], arguments[2]);
  fclose(output);
  return (int)result;
}
