<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ordet">
    <comment>OrDet document</comment>
    <sub-class-of type="application/json"/>
    <icon name="ordet"/>
    <glob pattern="*.ordet"/>
  </mime-type>
</mime-info>
