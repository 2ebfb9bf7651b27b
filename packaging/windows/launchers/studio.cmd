@echo off
setlocal DisableDelayedExpansion
title kijun
if not exist "%~dp0runtime\python.exe" goto packed
"%~dp0runtime\python.exe" -m kijun_launcher studio %*
set status=%errorlevel%
if not %status%==0 pause
exit /b %status%

:packed
echo 先に zip を右クリックして「すべて展開」を選び、展開したフォルダから開いてください。
echo Extract the whole zip first, and start this from the extracted folder.
pause
exit /b 2
