@echo off
rem Put Stratal in your own Start menu, and let it open projects, SEG-Y and ZGY.
rem The bundle stays where it is. To undo that: install.cmd --remove
setlocal
set "PROGRAM=%~dp0stratal-window.exe"
set "CLASSES=HKCU\Software\Classes"
set "SHORTCUT=%APPDATA%\Microsoft\Windows\Start Menu\Programs\Stratal.lnk"

if "%~1"=="--remove" (
    for %%K in (Stratal.File .stratal) do reg delete "%CLASSES%\%%K" /f >nul 2>&1
    for %%E in (.sgy .segy .zgy) do reg delete "%CLASSES%\%%E\OpenWithProgids" /v Stratal.File /f >nul 2>&1
    del "%SHORTCUT%" 2>nul
    echo Stratal is out of your menu. To finish, delete its folder.
    exit /b 0
)

reg add "%CLASSES%\Stratal.File" /ve /d "Stratal project or survey" /f >nul
reg add "%CLASSES%\Stratal.File\DefaultIcon" /ve /d "%PROGRAM%,0" /f >nul
rem The carets keep the path quoted for cmd, which counts each \" as a quote too.
reg add "%CLASSES%\Stratal.File\shell\open\command" /ve /d ^"\"%PROGRAM%\" \"%%1\"^" /f >nul
reg add "%CLASSES%\.stratal" /ve /d Stratal.File /f >nul
rem Seismic files may belong to another package, so Stratal is only offered for them.
for %%E in (.sgy .segy .zgy) do reg add "%CLASSES%\%%E\OpenWithProgids" /v Stratal.File /t REG_NONE /f >nul
powershell -NoProfile -Command "$s = (New-Object -ComObject WScript.Shell).CreateShortcut($env:SHORTCUT); $s.TargetPath = $env:PROGRAM; $s.Save()"
echo Stratal is in your menu. Run this again if you move its folder.
