@echo off
"%~dp0runtime\python.exe" -m kijun %*
exit /b %errorlevel%
