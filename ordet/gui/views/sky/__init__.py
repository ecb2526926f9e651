"""This package holds the sky widget and the Sky tab. The geometry is in `ordet.scene.sky`."""
