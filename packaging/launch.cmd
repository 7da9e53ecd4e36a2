@echo off
rem For a double click on Windows. Untested.
py -3 "%~dp0launch.py" %*
if errorlevel 1 pause
