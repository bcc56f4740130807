<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <!-- Missions use many suffixes, such as .evt, .pha and .rmf, so the first card decides. -->
  <mime-type type="application/fits">
    <comment>FITS file</comment>
    <alias type="image/fits"/>
    <magic priority="50">
      <match type="string" value="SIMPLE  =" offset="0"/>
    </magic>
    <glob pattern="*.fits"/>
    <glob pattern="*.fit"/>
    <glob pattern="*.fts"/>
  </mime-type>
  <mime-type type="application/x-compressed-fits">
    <comment>Compressed FITS file</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.fits.gz"/>
    <glob pattern="*.fit.gz"/>
    <glob pattern="*.fts.gz"/>
    <glob pattern="*.evt.gz"/>
  </mime-type>
</mime-info>
