subdir('web')

osc = declare_dependency(dependencies: downloads)
