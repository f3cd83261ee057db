@echo Acme Notes %*
