"""The laminate behind a line: Dk and Df, fitted to its propagation constant."""
