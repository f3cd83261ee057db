@echo off
rem Puts the actions in the package that is given.
set "PACKAGE=%~f1"
cd /d "%~dp0"
if not exist node_modules call npm install || exit /b 1
call npx --no ca build --msi "%PACKAGE%"
