gtest = [dependency('gtest', main: true, include_type: 'system'),
  dependency('gmock', include_type: 'system')]

# Tests compile much faster this way; the libraries that they test keep -O3.
quick = control_options

subdir('support')

# Each subfolder adds 'NAME': {'sources': ..., 'dependencies': ...} to suites, which builds
# tests/test-NAME.
suites = {}
subdir('midi')
subdir('dsp')
subdir('config')
subdir('osc')
subdir('daemon')
subdir('live')
subdir('fuzz')

foreach name, suite : suites
  tests = executable('test-' + name, suite['sources'], override_options: quick,
    dependencies: [support, gtest, suite['dependencies']])
  test(name, tests, protocol: 'gtest', timeout: 900, depends: program,
    args: '--gtest_filter=-*OnPipeWire:' + suite.get('alone', ''))
  if 'alone' in suite
    test(name + '-alone', tests, protocol: 'gtest', timeout: 900, depends: program,
      args: '--gtest_filter=' + suite['alone'], is_parallel: false)
  endif
  # PipeWire cannot wait for a slow client, so these run while nothing else does, and not under a
  # sanitizer, which would also report the ports that PipeWire's libjack never frees.
  if 'on_pipewire' in suite and not meson.is_cross_build() and get_option('b_sanitize') == 'none'
    test(name + '-pipewire', find_program('pw-jack'), protocol: 'gtest', timeout: 900,
      args: [tests, '--gtest_filter=' + suite['on_pipewire']], depends: program, is_parallel: false)
  endif
endforeach

benchmark('osc',
  executable('bench-osc', 'bench/osc.cpp', dependencies: [osc, live], override_options: quick),
  timeout: 300, depends: program)

benchmark('control',
  executable('bench-control', 'bench/control.cpp', dependencies: [osc, live],
    override_options: quick),
  timeout: 300, depends: [program, shared_module('slow-disk', 'bench/slow_disk.cpp')])

benchmark('setlist',
  executable('bench-setlist', 'bench/setlist.cpp', 'dsp/effects/amp/plain_capture.cpp',
    dependencies: [osc, live], override_options: quick),
  timeout: 300, depends: program)

benchmark('looper',
  executable('bench-looper', 'bench/looper.cpp', dependencies: [config, support],
    override_options: quick),
  timeout: 300)

benchmark('tracker',
  executable('bench-tracker', 'bench/tracker.cpp', override_options: quick,
    dependencies: [dsp, dependency('benchmark', include_type: 'system')]),
  timeout: 300)

benchmark('shift',
  executable('bench-shift', 'bench/shift.cpp', override_options: quick, dependencies: support),
  timeout: 300)

zita_convolver = cpp.find_library('zita-convolver', required: false)
if zita_convolver.found()
  benchmark('cabinet',
    executable('bench-cabinet', 'bench/cabinet.cpp', override_options: quick,
      dependencies: [support, zita_convolver]),
    timeout: 300)
endif
