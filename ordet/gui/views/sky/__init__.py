"""The Sky tab. Its geometry is in `ordet.scene.sky`."""
