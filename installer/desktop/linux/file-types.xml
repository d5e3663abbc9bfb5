<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-stratal-project">
    <comment>Stratal project</comment>
    <icon name="stratal"/>
    <glob pattern="*.stratal"/>
  </mime-type>
  <mime-type type="application/x-segy">
    <comment>SEG-Y seismic data</comment>
    <icon name="stratal"/>
    <glob pattern="*.sgy"/>
    <glob pattern="*.segy"/>
  </mime-type>
  <mime-type type="application/x-zgy">
    <comment>ZGY seismic data</comment>
    <icon name="stratal"/>
    <glob pattern="*.zgy"/>
  </mime-type>
</mime-info>
