"""Lines and launches from physical numbers: simulated boards, examples and the fit of Dk and Df."""
