format: 1
name: left
jack_server: stage
osc_port: 9100
http_port: 0
reply_port: 9101
listen: "::"
allow: [192.168.1.0/24, "fe80::/10"]
connect: true
restore: false
preset: [init]
set:
  /master/level: -6 dB
connections:
  - {from: "*Keystation*", to: midi_in}
bindings:
  - {channel: 1, controller: 21, address: /fx/echo/time, takeover: true}
  - {controller: 80, address: /preset/load, value: init}
