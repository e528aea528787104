suites += {'tracker': {'dependencies': stage, 'sources': files('expression_test.cpp',
  'notes_test.cpp', 'transcribe_test.cpp')}}
