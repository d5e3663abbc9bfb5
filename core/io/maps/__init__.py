"""Maps for other programs: GeoTIFF and shapefiles, in the projection that the user states."""
