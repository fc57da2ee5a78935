@echo off
rem A prompt does not wait for a windowed program, but a batch file does, and passes on its exit status.
setlocal
set ELECTRON_RUN_AS_NODE=
"%~dp0..\Clipspace.exe" --log-level=3 %*
exit /b %errorlevel%
