@echo %date% %time% %* >> "%LOCALAPPDATA%\acme-reminder.log"
