@echo off
rem Set up if needed, then run twt-bnb with these arguments.
setlocal
if not defined PYTHON set PYTHON=python
"%PYTHON%" "%~dp0setup" progress,xlsx,plot
if errorlevel 1 exit /b 1
"%~dp0..\.venv\Scripts\twt-bnb.exe" %*
