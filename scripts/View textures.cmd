@echo off
rem Double-click this to look at the game's textures, or drop a mod on it.
"%~dp0vtex.exe" view %*
if errorlevel 1 pause
