@echo off
rem Set up if needed, then run the tests against the installed package. Arguments go to pytest.
setlocal
if not defined PYTHON set PYTHON=python
cd /d "%~dp0.."
"%PYTHON%" scripts\setup test
if errorlevel 1 exit /b 1
.venv\Scripts\pytest.exe %*
