<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>gearcad</name>
  <description>Noncircular gears, bevel gears and curved face gears, cut by simulation and verified in mesh.</description>
  <version>1.0.0</version>
  <date>2026-12-20</date>
  <!-- A publisher fills in the maintainer and both addresses: see docs/freecad.md. -->
  <maintainer email="">The gearcad authors</maintainer>
  <license file="LICENSE">MIT</license>
  <!-- An empty address would replace that of a custom repository, so these stay comments.
  <url type="repository" branch="main"></url>
  <url type="readme"></url>
  -->
  <icon>freecad/gearcad/icons/flat-pair.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <pythonmin>3.11</pythonmin>
  <depend type="python">numpy</depend>
  <depend type="python">scipy</depend>
  <depend type="python">shapely</depend>
  <depend type="python" optional="true">ezdxf</depend>
  <depend type="python" optional="true">openpyxl</depend>
  <tag>gears</tag>
  <tag>mechanisms</tag>
  <content>
    <workbench>
      <name>gearcad</name>
      <description>Gear pairs, trains and planetary sets as parametric objects.</description>
      <icon>freecad/gearcad/icons/flat-pair.svg</icon>
      <classname>GearcadWorkbench</classname>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
