packages:
  - packages/*
  - apps/*

# Each of these ships its binary in a package, so its install script has nothing to do.
allowBuilds:
  esbuild: false
  msgpackr-extract: false
