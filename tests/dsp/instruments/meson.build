ear = declare_dependency(
  link_with: static_library('ear', 'ear.cpp', dependencies: support))

executable('calibrate', 'calibrate.cpp', 'calibrator.cpp', override_options: quick,
  dependencies: [ear, support])

suites += {'instruments': {
  'sources': files('bank_test.cpp', 'models_test.cpp', 'tuning_test.cpp'),
  'dependencies': [ear, threads]}}
