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
    msi->cancelled |= MsiProcessMessage(msi->install, INSTALLMESSAGE_INFO, record) == IDCANCEL;
  }
  MsiCloseHandle(record);
  free(escaped);
}

MsiLog msi_log(MSIHANDLE install) { return (MsiLog){{msi_line}, install, false}; }
