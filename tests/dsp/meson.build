subdir('effects')
subdir('tracker')
subdir('instruments')
