name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

defaults:
  run:
    shell: bash

env:
  PYTHON_VERSION: 3.11.9 # the last 3.11 with python.org installers

jobs:
  deb:
    runs-on: ubuntu-22.04 # the oldest glibc that the package is to run on
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5 # python.org has no Linux binary; this one is built from its source
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: grep -F "\"${GITHUB_REF_NAME#v}\"" ordet/version.py
      - run: packaging/build deb
      - run: sudo apt-get install -y xvfb xauth ./dist/ordet_*_amd64.deb
      - run: packaging/smoke-test ordet
      - uses: actions/upload-artifact@v4
        with: { name: deb, path: dist/* }

  windows:
    runs-on: windows-2022
    steps:
      - uses: actions/checkout@v4
      - name: Install python.org's Python
        shell: pwsh
        run: |
          $version = $env:PYTHON_VERSION
          Invoke-WebRequest "https://www.python.org/ftp/python/$version/python-$version-amd64.zip" -OutFile "$env:RUNNER_TEMP\python.zip"
          Expand-Archive "$env:RUNNER_TEMP\python.zip" "$env:RUNNER_TEMP\python"
          "PYTHON=$env:RUNNER_TEMP\python\python.exe" >> $env:GITHUB_ENV
      - run: packaging/build windows
        env:
          WINDOWS_CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          WINDOWS_CERTIFICATE_PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
      - name: Install and smoke-test
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\OrDet-*-windows.exe).FullName -ArgumentList /S -Wait
          & $env:PYTHON packaging\smoke-test --no-opengl "$env:LOCALAPPDATA\Programs\OrDet\ordet.exe"
      - uses: actions/upload-artifact@v4
        with: { name: windows, path: dist/* }

  macos:
    runs-on: macos-15
    env:
      MACOS_CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
    steps:
      - uses: actions/checkout@v4
      - name: Install python.org's Python
        run: |
          curl -fsSL -o "$RUNNER_TEMP/python.pkg" "https://www.python.org/ftp/python/$PYTHON_VERSION/python-$PYTHON_VERSION-macos11.pkg"
          sudo installer -pkg "$RUNNER_TEMP/python.pkg" -target /
          echo "PYTHON=/Library/Frameworks/Python.framework/Versions/3.11/bin/python3" >>"$GITHUB_ENV"
      - name: Unlock the signing certificate
        if: env.MACOS_CERTIFICATE != ''
        env:
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          base64 -d <<<"$MACOS_CERTIFICATE" >"$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$PASSWORD" build.keychain
          security default-keychain -s build.keychain
          security set-keychain-settings build.keychain
          security unlock-keychain -p "$PASSWORD" build.keychain
          security import "$RUNNER_TEMP/certificate.p12" -k build.keychain -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$PASSWORD" build.keychain
      - run: packaging/build macos
        env:
          MACOS_IDENTITY: ${{ secrets.MACOS_IDENTITY }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_PASSWORD }}
      - name: Mount and smoke-test
        run: |
          hdiutil attach dist/OrDet-*-macos.dmg -mountpoint "$RUNNER_TEMP/image"
          packaging/smoke-test --no-opengl "$RUNNER_TEMP/image/OrDet.app/Contents/MacOS/ordet"
      - uses: actions/upload-artifact@v4
        with: { name: macos, path: dist/* }

  release:
    if: github.ref_type == 'tag'
    needs: [deb, windows, macos]
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { path: dist, merge-multiple: true }
      - name: Attach the installers
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" dist/* --clobber
