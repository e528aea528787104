gtest = [dependency('gtest', main: true, include_type: 'system'),
  dependency('gmock', include_type: 'system')]

# Tests compile much faster this way; the libraries that they test keep -O3.
quick = ['optimization=0']

subdir('support')

# Each subfolder adds 'NAME': {'sources': ..., 'dependencies': ...} to suites, which builds
# tests/test-NAME. Under a sanitizer, compiling the same headers for each program takes minutes. There a
# folder's suites become one program, run in as many shards, except those that say 'apart'.
joins_suites = get_option('b_sanitize').contains('address')
programs = {}
foreach folder : ['midi', 'dsp', 'config', 'osc', 'daemon', 'live']
  suites = {}
  subdir(folder)
  sources = []
  dependencies = []
  shards = 0
  foreach name, suite : suites
    if joins_suites and 'apart' not in suite and 'alone' not in suite
      sources += suite['sources']
      dependencies += suite['dependencies']
      shards += 1
    else
      programs += {name: suite}
    endif
  endforeach
  if shards > 0
    programs += {'all-' + folder: {'sources': sources, 'dependencies': dependencies, 'shards': shards}}
  endif
endforeach
subdir('fuzz')

foreach name, suite : programs
  tests = executable('test-' + name, suite['sources'], override_options: quick,
    dependencies: [support, gtest, suite['dependencies']])
  shards = suite.get('shards', 1)
  foreach shard : range(shards)
    test(shards > 1 ? f'@name@-@shard@' : name, tests, protocol: 'gtest', timeout: 900,
      depends: program, args: '--gtest_filter=-*OnPipeWire:' + suite.get('alone', ''),
      env: shards > 1 ? [f'GTEST_TOTAL_SHARDS=@shards@', f'GTEST_SHARD_INDEX=@shard@'] : [])
  endforeach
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

# No sanitizer runs these.
if get_option('b_sanitize') != 'none'
  subdir_done()
endif

benchmark('osc',
  executable('bench-osc', 'bench/osc.cpp', dependencies: [osc, live],
    override_options: control_options),
  timeout: 300, depends: program)

benchmark('control',
  executable('bench-control', 'bench/control.cpp', dependencies: [osc, live],
    override_options: control_options),
  timeout: 300, depends: [program, shared_module('slow-disk', 'bench/slow_disk.cpp')])

benchmark('setlist',
  executable('bench-setlist', 'bench/setlist.cpp', 'dsp/effects/amp/plain_capture.cpp',
    dependencies: [osc, live],
    override_options: control_options),
  timeout: 300, depends: program)

benchmark('looper',
  executable('bench-looper', 'bench/looper.cpp', dependencies: [config, support],
    override_options: control_options),
  timeout: 300)

benchmark('tracker',
  executable('bench-tracker', 'bench/tracker.cpp', override_options: control_options,
    dependencies: [dsp, dependency('benchmark', include_type: 'system')]),
  timeout: 300)

benchmark('shift',
  executable('bench-shift', 'bench/shift.cpp', override_options: control_options,
    dependencies: support),
  timeout: 300)

zita_convolver = cpp.find_library('zita-convolver', required: false)
if zita_convolver.found()
  benchmark('cabinet',
    executable('bench-cabinet', 'bench/cabinet.cpp', override_options: control_options,
      dependencies: [support, zita_convolver]),
    timeout: 300)
endif
