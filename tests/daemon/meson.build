suites += {'commands': {'sources': files('file_commands_test.cpp', 'manual_test.cpp',
  'bench_test.cpp'),
  'dependencies': stage}}
suites += {'render': {'sources': files('render_test.cpp'), 'dependencies': [stage, daemon]}}
