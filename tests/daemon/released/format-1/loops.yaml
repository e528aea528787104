# The loops of sackbut, which rewrites this file.
format: 1
2:
  rate: 8000
  frames: 1600
  cycles: 2
  slots: "0"
complete: true
