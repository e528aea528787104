# The state of sackbut, which rewrites this file.
format: 1
name: "init"
synth:
  1:
    filter:
      type: "off"
  2: {}
  3: {}
  4: {}
generator: {}
fx:
  chain: [wah]
tracker: {}
input: {}
master:
  level: -7
kernel:
  pitch: c
midi:
  thru: true
bindings:
  - {channel: 1, controller: 20, address: "/preset/load", value: ["init"]}
...
