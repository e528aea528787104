desk = declare_dependency(
  dependencies: [osc, stage],
  link_with: static_library('desk', 'desk.cpp', dependencies: [osc, stage], override_options: quick))
suites += {'osc': {'sources': files('exchange_test.cpp'), 'dependencies': desk}}

test('layouts', find_program('layout_test.py'), args: program, protocol: 'tap', timeout: 300)
