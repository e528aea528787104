desk = declare_dependency(
  dependencies: [osc, stage],
  link_with: static_library('desk', 'desk.cpp', dependencies: [osc, stage], override_options: quick))
suites += {'osc': {'sources': files('exchange_test.cpp', 'feedback_test.cpp', 'wire_test.cpp'),
  'dependencies': desk}}

test('network', find_program('network_test.py'), args: program, protocol: 'tap', timeout: 300)
test('oscquery', find_program('env'), args: ['node', '--test-reporter=tap', files('query_test.js')],
  env: {'SACKBUT': program.full_path()}, depends: program, timeout: 300)

test('layouts', find_program('layout_test.py'), args: program, protocol: 'tap', timeout: 300)

# Through env, so that without Node this test fails and the others still build.
test('page', find_program('env'), args: ['node', '--test-reporter=tap', files('page/page_test.js')],
  env: {'SACKBUT': program.full_path()}, depends: program, timeout: 900)
