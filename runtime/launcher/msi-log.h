/* A Log that writes to the installer's own log. */
#ifndef MSI_LOG_H
#define MSI_LOG_H

#include "launcher.h"

#include <msiquery.h>

typedef struct {
  Log log;
  MSIHANDLE install;
  bool cancelled; /* the installer reports a click on Cancel once, in answer to any message */
} MsiLog;

MsiLog msi_log(MSIHANDLE install);

/* ---- wine.c ---- */

UINT spare_wine_not_executed(UINT result);
void remove_tree_under_wine(const wchar_t *path);
void roll_back_before_wine(MSIHANDLE install);

#endif
