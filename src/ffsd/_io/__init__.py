"""Files: geometry and measurements in, encoded symbols out."""
