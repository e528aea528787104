# The loops of a sackbut song
format: 1
2:
  level: -6.0206
  pan: 0
  feedback: 1
  reverse: 0
