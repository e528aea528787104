osc = declare_dependency(dependencies: config)
