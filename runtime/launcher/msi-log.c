#include "msi-log.h"

#include <stdlib.h>

/* A record's fields are formatted too, so brackets and braces would vanish or expand properties. */
static wchar_t *escape(const wchar_t *text, size_t length) {
  wchar_t *escaped = calloc(length * 4 + 1, sizeof *escaped), *out = escaped;
  for (size_t i = 0; escaped && i < length; i++) {
    if (text[i] && wcschr(L"[]{}", text[i])) {
      wmemcpy(out, (wchar_t[]){L'[', L'\\', text[i], L']'}, 4);
      out += 4;
    } else {
      *out++ = text[i] ? text[i] : L' ';
    }
  }
  return escaped;
}

static void msi_line(Log *log, const wchar_t *text, size_t length) {
  MsiLog *msi = (MsiLog *)log;
  wchar_t *escaped = escape(text, length);
  MSIHANDLE record = MsiCreateRecord(1);
  if (escaped && record) {
    MsiRecordSetStringW(record, 0, L"[1]");
    MsiRecordSetStringW(record, 1, escaped);
    msi_message(msi, INSTALLMESSAGE_INFO, record);
  }
  MsiCloseHandle(record);
  free(escaped);
}

MsiLog msi_log(MSIHANDLE install) { return (MsiLog){{.line = msi_line}, install, false}; }

int msi_message(MsiLog *log, INSTALLMESSAGE kind, MSIHANDLE record) {
  int answer = MsiProcessMessage(log->install, kind, record);
  log->cancelled |= answer == IDCANCEL || (answer == IDABORT && kind == INSTALLMESSAGE_PROGRESS);
  return answer;
}

bool is_past_cancel(MSIHANDLE install) {
  return MsiGetMode(install, MSIRUNMODE_ROLLBACK) || MsiGetMode(install, MSIRUNMODE_COMMIT);
}

bool take_reboot_mark(void) {
  ATOM mark = GlobalFindAtomW(REBOOT_ATOM);
  if (mark) GlobalDeleteAtom(mark);
  return mark != 0;
}

UINT msi_result(const MsiLog *log, const Ticket *ticket, UINT result) {
  if (result == HOST_DID_NOT_FINISH) result = ticket->optional ? ERROR_SUCCESS : ERROR_INSTALL_FAILURE;
  bool can_cancel = wcscmp(ticket->phase, L"deferred") == 0 && result != ERROR_INSTALL_FAILURE;
  return log->cancelled && can_cancel ? ERROR_INSTALL_USEREXIT : result;
}

UINT refuse_changed_rows(MsiLog *log) {
  say(&log->log, L"error: the generated rows were changed. Run `ca build` again.");
  return ERROR_INSTALL_FAILURE;
}
